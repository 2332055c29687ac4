import { wallTime } from '../../ports/clock';
import { onAbort } from '../../base/timing';

const MOST_UNREAD = 256 * 1024;

/** What an exclusive lease has received and not yet read: the newest, up to a bound. */
export class Unread {
  /** What is left when the lease ends goes to the console, unless the holder knows that it is no text. */
  handsBackRest = true;
  private buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private lastTime: number | undefined;
  private arrived: (() => void) | undefined;

  constructor(
    private readonly signal: AbortSignal,
    private readonly catchUp: () => Promise<void>,
    private readonly toConsole: (bytes: Uint8Array, time: number) => void,
  ) {}

  private get length(): number {
    return this.end - this.start;
  }

  add(bytes: Uint8Array, time: number): void {
    // Onto a new buffer, since readers keep parts of the old one. With room to spare, that stays linear.
    if (this.end + bytes.length > this.buffer.length) {
      const grown = Buffer.allocUnsafe(2 * (this.length + bytes.length));
      this.end = this.buffer.copy(grown, 0, this.start, this.end);
      this.start = 0;
      this.buffer = grown;
    }
    this.buffer.set(bytes, this.end);
    this.end += bytes.length;
    this.start = Math.max(this.start, this.end - MOST_UNREAD);
    this.lastTime = time;
    this.arrived?.();
  }

  /** The next `count` bytes, or as many as came before the line was silent for `milliseconds`. */
  async read(count: number, milliseconds: number): Promise<Buffer> {
    this.signal.throwIfAborted();
    while (this.length < count && (await this.waitForData(milliseconds)));
    return this.take(count);
  }

  async readByte(milliseconds: number): Promise<number | undefined> {
    return (await this.read(1, milliseconds))[0];
  }

  /** Whether nothing more arrives for this long. */
  async staysQuiet(milliseconds: number): Promise<boolean> {
    return this.length === 0 && !(await this.waitForData(milliseconds));
  }

  take(most = Infinity): Buffer {
    const bytes = this.buffer.subarray(this.start, Math.min(this.end, this.start + most));
    this.start += bytes.length;
    return bytes;
  }

  /** Drops all that the port has read until now. */
  async discard(): Promise<void> {
    await this.catchUp();
    this.take();
  }

  /** For what turns out to be the device talking to its user. */
  handBack(bytes: Uint8Array): void {
    if (bytes.length > 0) this.toConsole(bytes, this.lastTime ?? wallTime());
  }

  private async waitForData(milliseconds: number): Promise<boolean> {
    let settle: (hasData: boolean) => void = () => undefined;
    const outcome = new Promise<boolean>((resolve) => (settle = resolve));
    // After a stall of the host, timers run before the reads of that time are delivered.
    const timer = setTimeout(() => void this.catchUp().then(() => settle(false)), milliseconds);
    const unsubscribe = onAbort(this.signal, () => settle(false));
    this.arrived = () => settle(true);
    const hasData = await outcome;
    clearTimeout(timer);
    unsubscribe();
    this.signal.throwIfAborted();
    return hasData;
  }
}
