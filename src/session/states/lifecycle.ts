import { errorCode, errorMessage, type Endpoint, type PortListener } from '../../ports';
import type { Termios } from '../../termios';
import { Emitter } from '../../base/emitter';
import { Mutex } from '../../base/mutex';
import { EndpointDiary } from '../diary';
import { withAdvice, type SessionHost } from '../host';
import { roleOf, type Actor } from '../owner';
import type { Ownership } from '../ownership';
import { Connection, type ConnectionHost, type Parting } from '../line/connection';
import type { SessionSettings } from '../settings';
import { Retries } from './retries';
import { checkMove, describeAbsence, type SessionState } from './states';

export interface PrepareOptions {
  /** The default is the person. */
  readonly actor?: Actor;
  readonly unasked?: boolean;
  /** For a session that comes back after a reload, and for how it was left. */
  readonly restoring?: boolean;
  readonly released?: boolean;
}

export interface LifecycleHost extends ConnectionHost, SessionHost, Pick<PortListener, 'data' | 'disturbed'> {
  settings(): SessionSettings;
}

/**
 * Keeps a session's port open, or not. Each request takes hold at once, by ending the connection and any opening
 * under way. The slow part follows as a step, and steps run one at a time.
 */
export class Lifecycle {
  connection: Connection | undefined;
  /** How the port was when it was last opened, before we changed it. */
  found: Termios | undefined;
  private current: SessionState = 'waiting';
  private readonly stateChanged = new Emitter<SessionState>();
  readonly onDidChangeState = this.stateChanged.event;
  private readonly steps = new Mutex();
  private readonly retries: Retries;
  private readonly diary: EndpointDiary;
  /** Aborts the openings asked for so far. A network can take seconds, which a release or close must not wait for. */
  private openings = new AbortController();
  /** How the last request wanted the port closed, for one whose opening it has overtaken. */
  private parting: Parting = 'in order';
  private stopStandingBy: (() => Promise<void>) | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly ownership: Ownership,
    private readonly host: LifecycleHost,
  ) {
    this.diary = new EndpointDiary(endpoint);
    this.retries = new Retries(endpoint, () => void this.openingStep((signal) => this.retry(signal)));
  }

  get state(): SessionState {
    return this.current;
  }

  /** The connection, or the reason why there is none. */
  require(): Connection {
    if (this.connection) return this.connection;
    throw new Error(`${this.host.settings().name} ${describeAbsence(this.closing ? 'closed' : this.state)}.`);
  }

  /** Opens the port, or fails with nothing left open. Nothing is delivered until the returned function is called. */
  async prepare(options: PrepareOptions = {}): Promise<() => void> {
    const { actor = 'person', unasked = false, released = false, restoring = false } = options;
    const { signal } = this.openings;
    let start = (): void => void this.release(actor);
    await this.openingStep(async () => {
      if (released && this.endpoint.kind === 'device') return;
      start = await this.open(actor, unasked, signal).catch((error: unknown) => {
        // After a reload, the window's old extension host can hold the port a little longer.
        const isWorthWaiting = this.retries.isAbsence(error)
          ? this.host.settings().wait || restoring
          : errorCode(error) === 'EBUSY' && restoring;
        if (!isWorthWaiting) throw error;
        return () => {
          if (!this.connection) this.startWaiting(errorMessage(error));
        };
      });
    });
    return () => {
      if (!signal.aborted) start();
    };
  }

  /** With `toStartBootloader` the port is closed just as it is. */
  async release(actor: Actor, { toStartBootloader = false } = {}): Promise<void> {
    if (this.closing) return this.closing;
    const { kind, label } = this.endpoint;
    if (kind !== 'device') throw new Error(`${this.host.settings().name} is not a device: it has no port to release.`);
    const task = typeof actor === 'string' ? undefined : actor;
    this.ownership.noteRelease(actor);
    if (toStartBootloader) this.interrupt('The board was reset.', 'as it is');
    else this.interrupt('The port was released.', task ? 'in haste' : 'in order');
    await this.steps.run(async () => {
      await this.drop();
      if (this.state === 'released' || this.state === 'closed') return;
      if (this.state === 'connected')
        this.host.record.addBoundary({ cause: 'released', text: 'The port was released.' });
      const done = toStartBootloader ? `Closed ${label} at 1200 baud, to start its bootloader.` : `Released ${label}.`;
      this.host.record.addNote(
        task ? `Released ${label} while "${task.name}" runs.` : withAdvice(done, this.host.advice.resume),
      );
      this.moveTo('released');
    });
  }

  async resume(actor: Actor): Promise<void> {
    const isTask = roleOf(actor) === 'task';
    if (this.closing && !isTask) throw new Error(`${this.host.settings().name} is closed.`);
    if (!this.ownership.noteResume(actor) || this.closing) return;
    await this.openingStep(async (signal) => {
      if (this.connection) return;
      try {
        await this.connect(actor, isTask, signal);
      } catch (error) {
        if (signal.aborted) return;
        // After an upload a board is often away for a moment, or still held by the uploader.
        if (!this.host.settings().reconnect || !errorCode(error)) throw error;
        this.startWaiting(errorMessage(error));
      }
    });
  }

  /** Runs a job while no port is being opened or closed. */
  between(job: () => Promise<void>): Promise<void> {
    return this.steps.run(job);
  }

  close(): Promise<void> {
    return this.end('The session was closed.', 'Disconnected.', 'in order');
  }

  private end(reason: string, notice: string, parting: Parting): Promise<void> {
    if (this.closing) return this.closing;
    this.closing = this.steps.run(async () => {
      await this.drop();
      await this.stopStandingBy?.();
      this.host.record.addBoundary({ cause: 'closed' });
      this.host.record.addNote(notice);
      this.moveTo('closed');
      this.stateChanged.dispose();
    });
    this.interrupt(reason, parting);
    return this.closing;
  }

  private interrupt(reason: string, parting: Parting): void {
    this.parting = parting;
    this.retries.stop();
    this.openings.abort(new Error(reason));
    if (!this.closing) this.openings = new AbortController();
    this.connection?.end(new Error(reason), parting);
  }

  private openingStep(job: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { signal } = this.openings;
    return this.steps.run(async () => (signal.aborted ? undefined : job(signal)));
  }

  private async connect(actor: Actor, unasked: boolean, signal: AbortSignal): Promise<void> {
    const start = await this.open(actor, unasked, signal);
    if (!signal.aborted) start();
  }

  private async open(actor: Actor, unasked: boolean, signal: AbortSignal): Promise<() => void> {
    const { wanted, advice } = this.host;
    const admit = async (place: string) => this.host.admit?.(actor, place);
    const options = { ...wanted, unasked, signal, admit, howToChoose: advice.chooseDevice };
    const port = await this.endpoint.open(options).catch((error: unknown) => {
      if (!signal.aborted) this.diary.notOpened(error, unasked);
      throw error;
    });
    this.diary.opened(port);
    if (signal.aborted) {
      await port.close({ keepAttributes: true });
      this.diary.closed(0);
      throw signal.reason;
    }
    const connection = new Connection(port, this.host);
    const warnings = await connection.settings.applyAll().catch(async (error: unknown) => {
      await port.close();
      this.diary.notOpened(error, unasked);
      throw error;
    });
    if (!this.found && this.endpoint.firstNotice) warnings.unshift(this.endpoint.firstNotice);
    port.readAhead?.();
    this.stopStandingBy ??= this.endpoint.standBy?.();
    this.retries.succeeded();
    this.connection = connection;
    this.found = port.found;
    this.endIfOvertaken(connection, signal);
    return () => {
      const at = port.unable.fields.ospeed ? '' : ` at ${connection.settings.summary}`;
      this.host.changed();
      this.host.record.addBoundary({ cause: 'connected' });
      if (port.kind !== 'program') this.host.record.addNote(`Connected to ${port.address}${at}.`);
      for (const warning of warnings) this.host.record.addNote(warning);
      port.start({
        data: (bytes, time) => this.host.data(bytes, time),
        gap: (cause) =>
          this.host.record.addBoundary({ cause: 'missing', text: `Bytes may be missing here: ${cause}.` }),
        disturbed: () => this.host.disturbed(),
        notice: (text, about) => {
          if (about === 'a failed write' && connection.exclusive) connection.exclusive.writeFailure = text;
          this.host.record.addNote(text);
        },
        writable: () => connection.queue.portIsWritable(),
        ended: (reason) => this.lose(connection, reason),
      });
      connection.queue.portIsWritable();
      this.moveTo('connected');
    };
  }

  /** It is then closed by the step of whoever overtook it. */
  private endIfOvertaken(connection: Connection, signal: AbortSignal): void {
    if (signal.aborted) connection.end(signal.reason as Error, this.parting);
  }

  private lose(connection: Connection, reason: string): void {
    if (connection.ended.aborted) return;
    this.diary.lost(reason);
    if (this.endpoint.kind === 'device') this.host.record.addBoundary({ cause: 'lost', text: reason });
    if (!this.host.settings().reconnect || this.endpoint.kind !== 'device')
      return void this.end(reason, reason, 'in haste');
    this.interrupt(reason, 'in haste');
    // At once: while the old descriptor is open, a USB device comes back under another name.
    void this.openingStep(async (signal) => {
      await this.drop();
      if (!signal.aborted) this.startWaiting(reason);
    });
  }

  /** Never fails: whatever goes wrong here, the session must reach its next state. */
  private async drop(): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    try {
      const unsent = await connection.close();
      this.diary.closed(unsent);
      if (unsent > 0) this.host.record.addNote(`About ${unsent.toLocaleString('en')} bytes were not sent.`);
      await this.endpoint.portClosed?.();
    } catch (error) {
      this.diary.notClosed(error);
      this.host.record.addNote(`${this.endpoint.label} did not close cleanly. ${errorMessage(error)}`);
    }
    this.connection = undefined;
  }

  private startWaiting(reason: string): void {
    const { cannotReturn } = this.endpoint;
    this.host.record.addNote(
      `${reason} ${cannotReturn ? withAdvice(cannotReturn, this.host.advice.resume) : 'Waiting for it…'}`,
    );
    if (!cannotReturn) this.retries.begin(reason);
    this.stopStandingBy ??= this.endpoint.standBy?.();
    this.moveTo('waiting');
  }

  private async retry(signal: AbortSignal): Promise<void> {
    if (this.connection) return;
    await this.connect('reflex', true, signal).catch((error: unknown) => {
      const news = signal.aborted ? undefined : this.retries.failed(error);
      if (news) this.host.record.addNote(news);
    });
  }

  /** The only place where the state changes. */
  private moveTo(state: SessionState): void {
    if (state === this.current) return;
    checkMove(this.current, state);
    this.current = state;
    this.diary.moved(state);
    this.stateChanged.fire(state);
  }
}
