import { errorCode, errorMessage, type Endpoint, type OutputLines, type PortListener } from '../ports';
import { summarize, type TermiosChange } from '../termios';
import { RefusedError } from './apply-result';
import { Emitter } from './emitter';
import { LineControl } from './link/line-control';
import { Link } from './link/link';
import { DEFAULTS, type SessionSettings } from './settings';
import { Turns } from './turns';
import type { Waits } from './waits';

/** Often enough to be back before a board's boot messages are over. */
const RETRY_MS = 50;
/** Finding out who holds a port is costly, and an uploader holds it for seconds. */
const BUSY_RETRY_MS = 500;
const RESUME_HINT = 'Run "Serial TTY: Resume Port" to open it again.';

export type SessionState = 'connected' | 'waiting' | 'released' | 'closed';

export interface Connected {
  readonly link: Link;
  readonly control: LineControl;
}

export interface ConnectionHost extends Pick<PortListener, 'data' | 'disturbed'> {
  readonly waits: Waits;
  sent(bytes: Uint8Array, secret: boolean): void;
  sentBytes(): number;
  attributesChanged(): void;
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
  private attributes: TermiosChange;
  private readonly turns = new Turns();
  private retryTimer: NodeJS.Timeout | undefined;
  private lastObstacle: string | undefined;

  constructor(
    readonly endpoint: Endpoint,
    private readonly settings: SessionSettings,
    private readonly host: ConnectionHost,
  ) {
    this.attributes = { ...DEFAULTS[endpoint.kind].port, ...settings.port };
    this.lines = settings.lines;
  }

  /** Opens the port, or fails with nothing left open. Nothing is read until the returned function is called. */
  async prepare({ unasked = false } = {}): Promise<() => void> {
    try {
      return await this.open(unasked);
    } catch (error) {
      if (!this.settings.wait || errorCode(error) !== 'ENOENT') throw error;
      return () => this.startWaiting(errorMessage(error));
    }
  }

  /** The port and its controls, or the reason why there are none. */
  require(): Connected {
    if (this.current) return this.current;
    const reasons = { waiting: 'is waiting for its device', released: 'has released its port', closed: 'is closed' };
    throw new Error(`${this.settings.name} ${reasons[this.state === 'connected' ? 'closed' : this.state]}.`);
  }

  release(): Promise<void> {
    return this.turns.run(async () => {
      if (this.state === 'released' || this.state === 'closed') return;
      if (this.endpoint.kind !== 'device')
        throw new Error(`${this.settings.name} is not a device: it has no port to release.`);
      await this.drop('The port was released.');
      this.host.notice(`Released ${this.endpoint.label}. ${RESUME_HINT}`);
      this.enter('released');
    });
  }

  resume({ unasked = false } = {}): Promise<void> {
    return this.turns.run(async () => {
      if (this.state === 'closed') this.require();
      if (this.state === 'connected') return;
      try {
        (await this.open(unasked))();
      } catch (error) {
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
      this.attributes = live;
      this.host.notice(`Closed ${this.endpoint.label} at 1200 baud, to start its bootloader. ${RESUME_HINT}`);
      this.enter('released');
    });
  }

  close(): Promise<void> {
    return this.turns.run(async () => {
      if (this.state === 'closed') return;
      await this.drop('The session was closed.');
      this.host.notice('Disconnected.');
      this.enter('closed');
    });
  }

  private async open(unasked: boolean): Promise<() => void> {
    const port = await this.endpoint.open({ unasked });
    const link = new Link(port, this.host.waits, this.host);
    const control = new LineControl(link, {
      sentBytes: () => this.host.sentBytes(),
      linesChosen: (lines) => (this.lines = { ...this.lines, ...lines }),
    });
    const warnings = await this.configure({ link, control }).catch(async (error: unknown) => {
      await port.close();
      throw error;
    });
    return () => {
      clearTimeout(this.retryTimer);
      this.current = { link, control };
      if (port.kind !== 'program')
        this.host.notice(`Connected to ${port.address} at ${summarize(link.lastAttributes)}.`);
      for (const warning of warnings) this.host.notice(warning);
      port.start({
        data: (bytes) => this.host.data(bytes),
        disturbed: () => this.host.disturbed(),
        writable: () => link.queue.portIsWritable(),
        ended: (reason) => void this.turns.run(() => this.lose(link, reason)),
      });
      this.enter('connected');
    };
  }

  /** A setting that does not hold is a warning: the port is still of use. */
  private async configure({ link, control }: Connected): Promise<string[]> {
    const { warnings } = await link.setAttributes(this.attributes).catch((error: unknown) => {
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
    clearTimeout(this.retryTimer);
    if (!this.current) return;
    const { link, control } = this.current;
    await control.undoSuspension().catch(() => undefined);
    const unsent = await link.close(new Error(reason), options);
    this.current = undefined;
    this.attributes = link.lastAttributes;
    if (unsent > 0) this.host.notice(`About ${unsent.toLocaleString('en')} bytes were not sent.`);
  }

  private startWaiting(reason: string): void {
    const { cannotReturn } = this.endpoint;
    this.host.notice(`${reason} ${cannotReturn ? `${cannotReturn} ${RESUME_HINT}` : 'Waiting for it…'}`);
    this.lastObstacle = reason;
    if (!cannotReturn) this.retryIn(RETRY_MS);
    this.enter('waiting');
  }

  private retryIn(milliseconds: number): void {
    clearTimeout(this.retryTimer);
    this.retryTimer = setTimeout(() => void this.turns.run(() => this.retry()), milliseconds);
  }

  private async retry(): Promise<void> {
    if (this.state !== 'waiting') return;
    try {
      (await this.open(true))();
    } catch (error) {
      const code = errorCode(error);
      // A device that is coming up is at first absent, unreadable or half there. Only the rest needs the user.
      const needsUser = code === undefined || code === 'EBUSY';
      if (needsUser && errorMessage(error) !== this.lastObstacle)
        this.host.notice((this.lastObstacle = errorMessage(error)));
      this.retryIn(needsUser ? BUSY_RETRY_MS : RETRY_MS);
    }
  }

  private enter(state: SessionState): void {
    if (state === this.state) return;
    this.state = state;
    this.stateChanged.fire(state);
    if (state === 'closed') this.stateChanged.dispose();
  }
}
