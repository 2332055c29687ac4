import { errorCode, errorMessage, type Endpoint } from '../../ports';

/** Often enough to be back before a board's boot messages are over. */
const RETRY_MS = 50;
/** Finding out who holds a port is costly, and an uploader holds it for seconds. */
const BUSY_RETRY_MS = 500;
/** A device that is coming up is at first unreadable or half there, until udev and its driver have done their part. */
const COMING_UP_MS = 1000;

/** When to try an endpoint again, and which of its failures are worth telling. */
export class Retries {
  private timer: NodeJS.Timeout | undefined;
  private lastObstacle: string | undefined;
  private tries = 0;
  private presentSince: number | undefined;
  private connectedAt: number | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly retry: () => void,
  ) {}

  /** Whether an error says only that the far side is not there yet. */
  isAbsence(error: unknown): boolean {
    return this.endpoint.isAbsence?.(error) ?? errorCode(error) === 'ENOENT';
  }

  begin(reason: string): void {
    const lasted = performance.now() - (this.connectedAt ?? -Infinity);
    // A server that accepts and hangs up at once, as a busy one or a tunnel does, must not start the back-off anew.
    if (lasted >= (this.endpoint.backOff?.longestMs ?? 0)) this.tries = 0;
    this.connectedAt = this.presentSince = undefined;
    this.lastObstacle = reason;
    this.schedule(RETRY_MS);
  }

  /** Schedules the next try. Returns what to tell the user, if anything. */
  failed(error: unknown): string | undefined {
    const [code, message] = [errorCode(error), errorMessage(error)];
    const isAbsent = this.isAbsence(error);
    this.presentSince = isAbsent ? undefined : (this.presentSince ?? performance.now());
    const mayPass = !this.endpoint.isAbsence && code !== undefined && code !== 'EBUSY';
    const needsUser = !isAbsent && (!mayPass || performance.now() - (this.presentSince ?? 0) >= COMING_UP_MS);
    this.schedule(needsUser ? BUSY_RETRY_MS : RETRY_MS);
    return needsUser && message !== this.lastObstacle ? (this.lastObstacle = message) : undefined;
  }

  succeeded(): void {
    this.stop();
    this.connectedAt = performance.now();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private schedule(steadyMs: number): void {
    const { backOff } = this.endpoint;
    const delay = backOff ? Math.min(backOff.firstMs * 2 ** this.tries++, backOff.longestMs) : steadyMs;
    this.stop();
    this.timer = setTimeout(this.retry, delay);
  }
}
