import { errorCode, errorMessage, type Endpoint, type OutputLines, type PortListener } from '../ports';
import {
  namedFields,
  pickFields,
  PTY_DEFAULTS,
  summarize,
  withChange,
  type Termios,
  type TermiosChange,
} from '../termios';
import { RefusedError } from './apply-result';
import { Emitter } from './emitter';
import { LineControl } from './link/line-control';
import { Link, type LinkEvents } from './link/link';
import { Retries } from './retries';
import { DEFAULTS, type SessionSettings } from './settings';
import { Turns } from './turns';
import type { Waits } from './waits';

const RESUME_HINT = 'Run "Serial TTY: Resume Port" to open it again.';

export type SessionState = 'connected' | 'waiting' | 'released' | 'closed';

export interface PrepareOptions {
  readonly unasked?: boolean;
  /** For a session that comes back after a reload, and for how it was left. */
  readonly restoring?: boolean;
  readonly released?: boolean;
}

export interface Connected {
  readonly link: Link;
  readonly control: LineControl;
}

export interface ConnectionHost extends Pick<PortListener, 'data' | 'gap' | 'disturbed'>, LinkEvents {
  readonly waits: Waits;
  sentBytes(): number;
  notice(text: string): void;
}

/** Keeps a session's port open, or not: across loss, release and resume, with its live settings. */
export class Connection {
  state: SessionState = 'waiting';
  current: Connected | undefined;
  /** The levels last asked for, which every new opening is given. */
  lines: OutputLines;
  private readonly stateChanged = new Emitter<SessionState>();
  readonly onDidChangeState = this.stateChanged.event;
  /** How the port was when it was last opened, before we changed it. */
  found: Termios | undefined;
  private nextAttributes: TermiosChange;
  private readonly turns = new Turns();
  private readonly retries: Retries;
  /** Aborts the openings asked for so far, under way or waiting their turn. */
  private openings = new AbortController();

  constructor(
    readonly endpoint: Endpoint,
    public settings: SessionSettings,
    private readonly host: ConnectionHost,
  ) {
    this.nextAttributes = { ...DEFAULTS[endpoint.kind].port, ...settings.port };
    this.lines = settings.lines;
    this.retries = new Retries(endpoint, () => void this.openInTurn((signal) => this.retry(signal)));
  }

  /** As last read from the port or, while there is none, as the next one will be set. */
  get attributes(): Termios {
    return (
      this.current?.link.ownAttributes ??
      this.current?.link.lastAttributes ??
      withChange(this.found ?? PTY_DEFAULTS, this.nextAttributes)
    );
  }

  /** What a profile with these port settings would give. */
  attributesWith(port: TermiosChange): Termios {
    return withChange(this.found ?? PTY_DEFAULTS, { ...DEFAULTS[this.endpoint.kind].port, ...port });
  }

  /** Opens the port, or fails with nothing left open. Nothing is read until the returned function is called. */
  async prepare({ unasked = false, released = false, restoring = false }: PrepareOptions = {}): Promise<() => void> {
    if (released) return () => this.enterReleased();
    try {
      return await this.open(unasked, this.openings.signal);
    } catch (error) {
      // After a reload, the window's old extension host can hold the port a little longer.
      const worthWaiting = this.retries.isAbsence(error)
        ? this.settings.wait || restoring
        : errorCode(error) === 'EBUSY' && restoring;
      if (!worthWaiting) throw error;
      return () => this.startWaiting(errorMessage(error));
    }
  }

  /** The port and its controls, or the reason why there are none. */
  require(): Connected {
    if (this.current) return this.current;
    const reasons = { waiting: 'is waiting for its device', released: 'has released its port', closed: 'is closed' };
    throw new Error(`${this.settings.name} ${reasons[this.state === 'connected' ? 'closed' : this.state]}.`);
  }

  /** `borrower` names the task that the port is released for. */
  release(borrower?: string): Promise<void> {
    this.abandonOpenings();
    return this.turns.run(async () => {
      if (this.state === 'released' || this.state === 'closed') return;
      if (this.endpoint.kind !== 'device')
        throw new Error(`${this.settings.name} is not a device: it has no port to release.`);
      // A task may have the port already, and restoring the attributes would pull them from under it.
      await this.drop('The port was released.', { keepAttributes: borrower !== undefined });
      this.enterReleased(borrower);
    });
  }

  resume({ unasked = false } = {}): Promise<void> {
    return this.openInTurn(async (signal) => {
      if (this.state === 'closed') this.require();
      if (this.state === 'connected') return;
      try {
        (await this.open(unasked, signal))();
      } catch (error) {
        if (signal.aborted) return;
        // After an upload a board is often away for a moment, or still held by the uploader.
        if (!this.settings.reconnect || !errorCode(error)) throw error;
        this.startWaiting(errorMessage(error));
      }
    });
  }

  /**
   * Boards with native USB enter their bootloader when the port is closed at 1200 baud. The port stays released:
   * the bootloader is there for an uploader, and opening it again at once would call the reset off.
   */
  touch1200(): Promise<void> {
    return this.turns.run(async () => {
      const { link } = this.require();
      if (link.port.unable.lines) throw new Error(link.port.unable.lines);
      const live = await link.getAttributes();
      await link.setAttributes({ ospeed: 1200, ispeed: 0 });
      await link.port.setLines({ dtr: false }).catch(() => undefined);
      await this.drop('The board was reset.', { keepAttributes: true });
      this.nextAttributes = live;
      this.host.notice(`Closed ${this.endpoint.label} at 1200 baud, to start its bootloader. ${RESUME_HINT}`);
      this.enter('released');
    });
  }

  /** Takes on an edited profile. Fields that it no longer names go back to how they would have been. */
  reconfigure(settings: SessionSettings): Promise<void> {
    return this.turns.run(async () => {
      const named = namedFields({ ...DEFAULTS[this.endpoint.kind].port, ...this.settings.port, ...settings.port });
      const change = pickFields(this.attributesWith(settings.port), named);
      this.nextAttributes = this.current ? change : { ...this.nextAttributes, ...change };
      this.lines = settings.lines;
      this.settings = { ...settings, name: this.settings.name };
      for (const warning of this.current ? await this.configure(this.current) : []) this.host.notice(warning);
    });
  }

  close(): Promise<void> {
    this.abandonOpenings();
    return this.turns.run(async () => {
      if (this.state === 'closed') return;
      await this.drop('The session was closed.');
      this.host.notice('Disconnected.');
      this.enter('closed');
    });
  }

  private openInTurn(job: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { signal } = this.openings;
    return this.turns.run(() => job(signal));
  }

  /** Connecting over a network can take seconds, which a release or a close must not wait for. */
  private abandonOpenings(): void {
    this.openings.abort();
    this.openings = new AbortController();
  }

  private async open(unasked: boolean, signal: AbortSignal): Promise<() => void> {
    const port = await this.endpoint.open({ unasked, signal });
    const link = new Link(port, this.host.waits, this.host);
    const control = new LineControl(link, {
      sentBytes: () => this.host.sentBytes(),
      linesChosen: (lines) => (this.lines = { ...this.lines, ...lines }),
    });
    const warnings = await this.configure({ link, control }).catch(async (error: unknown) => {
      await port.close();
      throw error;
    });
    this.retries.succeeded();
    this.current = { link, control };
    this.found = port.found;
    return () => {
      if (link.ended.aborted) return;
      const at = port.unable.fields.ospeed ? '' : ` at ${summarize(link.lastAttributes)}`;
      if (port.kind !== 'program') this.host.notice(`Connected to ${port.address}${at}.`);
      for (const warning of warnings) this.host.notice(warning);
      port.start({
        data: (bytes, time) => this.host.data(bytes, time),
        gap: (cause) => this.host.gap(cause),
        disturbed: () => this.host.disturbed(),
        writable: () => link.queue.portIsWritable(),
        ended: (reason) => void this.turns.run(() => this.lose(link, reason)),
      });
      this.enter('connected');
    };
  }

  /** A setting that does not hold is a warning: the port is still of use. */
  private async configure({ link, control }: Connected): Promise<string[]> {
    const { warnings } = await link.setAttributes(this.nextAttributes).catch((error: unknown) => {
      if (error instanceof RefusedError) return error.result;
      throw error;
    });
    if (Object.values(this.lines).every((level) => level === undefined)) return warnings;
    // After the speed, since leaving speed 0 raises both lines.
    return control.setLines(this.lines).then(
      () => warnings,
      (error: unknown) => [...warnings, `DTR and RTS were not set. ${errorMessage(error)}`],
    );
  }

  private async lose(link: Link, reason: string): Promise<void> {
    if (link !== this.current?.link) return;
    // At once: while the old descriptor is open, a USB device comes back under another name.
    await this.drop(reason);
    if (this.settings.reconnect && this.endpoint.kind === 'device') return this.startWaiting(reason);
    this.host.notice(reason);
    this.enter('closed');
  }

  private async drop(reason: string, options?: { keepAttributes?: boolean }): Promise<void> {
    this.retries.stop();
    if (!this.current) return;
    const { link, control } = this.current;
    await control.undoSuspension().catch(() => undefined);
    const unsent = await link.close(new Error(reason), options);
    await this.endpoint.portClosed?.();
    this.current = undefined;
    this.nextAttributes = link.lastAttributes;
    if (unsent > 0) this.host.notice(`About ${unsent.toLocaleString('en')} bytes were not sent.`);
  }

  private enterReleased(borrower?: string): void {
    const { label } = this.endpoint;
    this.host.notice(borrower ? `Released ${label} while "${borrower}" runs.` : `Released ${label}. ${RESUME_HINT}`);
    this.enter('released');
  }

  private startWaiting(reason: string): void {
    const { cannotReturn } = this.endpoint;
    this.host.notice(`${reason} ${cannotReturn ? `${cannotReturn} ${RESUME_HINT}` : 'Waiting for it…'}`);
    if (!cannotReturn) this.retries.begin(reason);
    this.enter('waiting');
  }

  private async retry(signal: AbortSignal): Promise<void> {
    if (this.state !== 'waiting') return;
    try {
      (await this.open(true, signal))();
    } catch (error) {
      const news = signal.aborted ? undefined : this.retries.failed(error);
      if (news) this.host.notice(news);
    }
  }

  private enter(state: SessionState): void {
    if (state === this.state) return;
    this.state = state;
    this.stateChanged.fire(state);
    if (state === 'closed') this.stateChanged.dispose();
  }
}
