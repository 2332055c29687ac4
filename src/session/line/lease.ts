import type { ErrorCounts, Inabilities, ModemLines, OutputLines, Port } from '../../ports';
import type { Termios, TermiosChange } from '../../termios';
import type { PortSettings } from './port-settings';
import { Cancelled, pause } from '../../base/timing';
import type { Outflow } from './outflow';
import { SLOWEST_DRAIN_POLL_MS, type Manner, type SendQueue } from './send-queue';
import { Unread } from './unread';

export interface LeaseParts {
  readonly port: Port;
  readonly queue: SendQueue;
  readonly outflow: Outflow;
  readonly settings: PortSettings;
  readonly ended: AbortSignal;
}

/** The port, for whoever holds the lease. What is changed through it is undone when the lease ends, however it ends. */
export class Lease {
  /** What has been received. Only an exclusive lease gets any. */
  readonly input: Unread;
  hasSaidLastWords = false;
  /** What the port has said of a write that failed during an exclusive lease. */
  writeFailure: string | undefined;
  private readonly over = new AbortController();

  constructor(
    private readonly parts: LeaseParts,
    /** Aborts at a cancel, a release, a close, and when the port is lost. */
    readonly signal: AbortSignal,
    private readonly manner: Manner,
    handBack: (bytes: Uint8Array, time: number) => void,
  ) {
    this.input = new Unread(signal, async () => parts.port.catchUp?.(), handBack);
  }

  get attributes(): Termios {
    return this.parts.settings.actual;
  }

  get unable(): Inabilities {
    return this.parts.port.unable;
  }

  /** The attributes read back as they were asked for, because the far side does not say what it has. */
  get isUnconfirmed(): boolean {
    return this.parts.port.isUnconfirmed === true;
  }

  /** What the driver said against the last change of attributes. */
  get complaint(): string | undefined {
    return this.parts.port.complaint;
  }

  get reopensForFrame(): boolean {
    return this.parts.port.reopensForFrame === true;
  }

  /** Lost, released or closed, and not merely cancelled. */
  get hasLostPort(): boolean {
    return this.parts.ended.aborted;
  }

  /** Resolves when the driver has taken it. */
  async write(bytes: Uint8Array): Promise<void> {
    await this.use().queue.writeAsHolder(bytes, this.signal, this.manner);
  }

  /** Tells the other side that we give up, even after a cancel, and leaves it this long to take that in. */
  async writeLastWords(bytes: Uint8Array, milliseconds: number): Promise<void> {
    const { queue, ended } = this.parts;
    for (const signal of [ended, this.over.signal]) signal.throwIfAborted();
    await queue.writeAsHolder(bytes, AbortSignal.timeout(milliseconds), this.manner);
    this.hasSaidLastWords = true;
    await pause(milliseconds, ended);
  }

  /** Resolves when all that was written has left. */
  async drain(): Promise<void> {
    for (let wait = 1; (await this.use().port.unsentBytes()) > 0; wait = Math.min(2 * wait, SLOWEST_DRAIN_POLL_MS))
      await pause(wait, this.signal);
    // A driver counts what a flush has destroyed as sent.
    this.use();
  }

  /** Takes back what has not left, even after a cancel. For an exclusive lease, where all output is the holder's. */
  async discardOutput(): Promise<void> {
    this.over.signal.throwIfAborted();
    this.parts.queue.discard(new Cancelled('Not sent: it was taken back.'));
    await this.parts.outflow.takeBackFromDriver();
  }

  /** What the hardware makes of the speed that it claims, where its clock is known. */
  async realSpeed(): Promise<number | undefined> {
    return this.use().port.realSpeed(this.attributes.ospeed);
  }

  async getErrorCounts(): Promise<ErrorCounts> {
    return this.use().port.getErrorCounts();
  }

  async setAttributes(change: TermiosChange): Promise<void> {
    await this.use().settings.changeForLease(change);
  }

  async getLines(): Promise<ModemLines> {
    return this.use().port.getLines();
  }

  async setLines(lines: OutputLines): Promise<void> {
    await this.use().settings.setLinesForLease(lines);
  }

  /** Moves the lines even after a cancel, for a holder that needs them back before the attributes. */
  async putLinesBack(lines: OutputLines): Promise<void> {
    for (const signal of [this.parts.ended, this.over.signal]) signal.throwIfAborted();
    await this.parts.settings.setLinesForLease(lines);
  }

  /** For a reset, whose last levels are its purpose: the lines go there when the lease ends, and not back. */
  restLinesAt(lines: OutputLines): void {
    this.use().settings.restLinesAt(lines);
  }

  async setBreak(on: boolean): Promise<void> {
    await this.use().settings.setBreak(on);
  }

  pause(milliseconds: number): Promise<void> {
    return pause(milliseconds, this.signal);
  }

  /** From here on it does nothing, whoever has kept it. */
  revoke(): void {
    this.over.abort(new Error('The line has been given back.'));
  }

  private use(): LeaseParts {
    for (const signal of [this.signal, this.over.signal]) signal.throwIfAborted();
    return this.parts;
  }
}
