import { isAscii } from 'node:buffer';
import { EscapeGuard } from '../text/escape-guard';

// VS Code gives a pane no backpressure. But the terminal answers a status request only once it has parsed all that
// came before, so each answer acknowledges that much.
const STATUS_REQUEST = '\x1b[5n';
const STATUS_ANSWER = '\x1b[0n';
const CHARACTERS_PER_REQUEST = 64 * 1024;
const MOST_IN_FLIGHT = 384 * 1024;
/** Asks again if an answer went missing, as it can when a remote window reconnects. */
const ASK_AGAIN_MS = 2000;
const MOST_OPEN_REQUESTS = 1024;
const QUIET_MS = 300;

/** The terminal as the pane sees it: takes bytes, gives it text, and knows how far behind it is. */
export class Screen {
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private readonly guard: EscapeGuard;
  private isDecoding = false;
  private sink: ((text: string) => void) | undefined;
  private beforeOpen = '';
  private written = 0;
  private acknowledged = 0;
  private lastRequestAt = 0;
  /** Unanswered status requests in order: how much ours acknowledge, or that one is the device's own. */
  private readonly requests: (number | 'device')[] = [];
  private quietTimer: NodeJS.Timeout | undefined;
  private askAgainTimer: NodeJS.Timeout | undefined;
  private disposed = false;

  constructor(
    expectsNoise: boolean,
    private readonly caughtUp: () => void,
  ) {
    this.guard = new EscapeGuard(expectsNoise, () => this.requests.push('device'));
  }

  get isBehind(): boolean {
    return this.written - this.acknowledged >= MOST_IN_FLIGHT;
  }

  /** VS Code drops whatever is written before the terminal opens. */
  open(sink: (text: string) => void): void {
    this.sink = sink;
    if (this.beforeOpen) sink(this.beforeOpen);
    this.beforeOpen = '';
    this.watchForMissingAnswer();
  }

  write(bytes: Uint8Array): void {
    this.send(this.guarded(bytes));
    clearTimeout(this.quietTimer);
    this.quietTimer = this.guard.isUnsettled ? setTimeout(() => this.send(this.guard.settle()), QUIET_MS) : undefined;
  }

  /** Ends a character or sequence whose rest will never come. */
  cut(): void {
    clearTimeout(this.quietTimer);
    this.send(this.guard.filter(this.decoder.decode()) + this.guard.settle());
  }

  /** Writes whole sequences of our own, which need no guarding. */
  send(text: string): void {
    if (!text) return;
    this.written += text.length;
    const isDue = this.written - this.lastRequestAt >= CHARACTERS_PER_REQUEST;
    this.emit(isDue ? text + this.request() : text);
    if (isDue) this.watchForMissingAnswer();
  }

  /** Takes the answers to our own requests out of what the terminal sends. */
  withoutAnswers(input: string): string {
    if (!input.includes(STATUS_ANSWER)) return input;
    const rest = input.replaceAll(STATUS_ANSWER, () => {
      const request = this.requests.shift();
      if (typeof request === 'number') this.acknowledged = request;
      return request === 'device' ? STATUS_ANSWER : '';
    });
    clearTimeout(this.askAgainTimer);
    this.askAgainTimer = undefined;
    if (!this.isBehind) this.caughtUp();
    this.watchForMissingAnswer();
    return rest;
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.quietTimer);
    clearTimeout(this.askAgainTimer);
  }

  /** Most of a flood is ASCII, which needs no decoder and makes strings of half the size. */
  private guarded(bytes: Uint8Array): string {
    if (!isAscii(bytes)) {
      this.isDecoding = true;
      return this.guard.filter(this.decoder.decode(bytes, { stream: true }));
    }
    const unfinished = this.isDecoding && bytes.length > 0 ? this.guard.filter(this.decoder.decode()) : '';
    this.isDecoding &&= bytes.length === 0;
    return (
      unfinished + this.guard.filterAscii(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1'))
    );
  }

  private request(): string {
    this.lastRequestAt = this.written;
    this.requests.push(this.written);
    return STATUS_REQUEST;
  }

  private emit(text: string): void {
    if (this.sink) this.sink(text);
    else this.beforeOpen += text;
  }

  private watchForMissingAnswer(): void {
    if (this.disposed || !this.sink || !this.isBehind || this.requests.length >= MOST_OPEN_REQUESTS) return;
    this.askAgainTimer ??= setTimeout(() => {
      this.askAgainTimer = undefined;
      this.emit(this.request());
      this.watchForMissingAnswer();
    }, ASK_AGAIN_MS);
  }
}
