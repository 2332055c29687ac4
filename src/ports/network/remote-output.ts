import type { Termios } from '../../termios';
import { wireMilliseconds } from '../wire-time';

/** What a server can have read and not yet sent: its own buffer, and its driver's. */
const SERVER_BUFFER_BYTES = 8192;
const ASK_AFTER_QUIET_MS = 250;

/**
 * Estimates what has yet to leave the server's port, which RFC 2217 has no way to ask. An answer to a request made
 * after the data shows that the server has read it. From there it leaves at the speed of the line.
 */
export class RemoteOutput {
  private written = 0;
  private read = 0;
  private isAsking = false;
  private quietTimer: NodeJS.Timeout | undefined;
  private leaving = { bytes: 0, at: 0 };

  constructor(
    private readonly line: () => Termios,
    private readonly roundTrip: () => Promise<void>,
    /** Without answers, the acknowledgements of the server's system are all there is to go by. */
    private readonly isAnswered: () => boolean,
  ) {}

  add(byteCount: number): void {
    if (byteCount === 0) return;
    // Asked unprompted, or closing over a slow network would report bytes as unsent that left long ago.
    this.quietTimer ??= setTimeout(() => this.unsentBytes(0), ASK_AFTER_QUIET_MS).unref();
    this.quietTimer.refresh();
    this.written += byteCount;
    this.setLeaving(this.leavingNow() + byteCount);
  }

  purged(): void {
    this.setLeaving(0);
  }

  /** `backlog` is what has not even reached the server. */
  unsentBytes(backlog: number): number {
    if (this.read === this.written) return Math.max(this.leavingNow(), this.isAnswered() ? 0 : backlog);
    if (!this.isAsking) void this.askWhatWasRead();
    return Math.max(this.leavingNow(), backlog, 1);
  }

  private async askWhatWasRead(): Promise<void> {
    const { written } = this;
    this.isAsking = true;
    try {
      await this.roundTrip();
      this.read = written;
      // A pty or a native USB port is far faster than its speed says.
      this.setLeaving(Math.min(this.leavingNow(), SERVER_BUFFER_BYTES + this.written - written));
    } catch {
      // The link is gone, which is reported elsewhere.
    }
    this.isAsking = false;
  }

  private leavingNow(): number {
    const { bytes, at } = this.leaving;
    return Math.max(Math.ceil(bytes - (performance.now() - at) / wireMilliseconds(1, this.line())), 0);
  }

  private setLeaving(bytes: number): void {
    this.leaving = { bytes, at: performance.now() };
  }
}
