import { withAdvice, type Head, type TtySession } from '../../session';
import { secrets } from '../../text/secrets';
import type { Trigger } from './fields';
import type { Hit } from './trigger-lines';

const RATE = { runs: 20, milliseconds: 10_000 };
/** A wrong password is tried no more often than a person would. */
const MOST_FAILURES = 3;
const NOTIFICATION = { pauseMs: 5000, characters: 200, restOfLineMs: 300 };

export type Outcome = 'passed' | 'failed' | 'cancelled';

export interface ReflexHost {
  /** Tells the user of a failure by itself. */
  run(name: string, signal: AbortSignal, head?: Head): Promise<Outcome>;
  notify(text: string): void;
  isTrusted(): boolean;
}

export class RateLimit {
  private times: number[] = [];

  allows(now: number): boolean {
    this.times = [...this.times.filter((time) => Math.abs(now - time) < RATE.milliseconds), now];
    return this.times.length <= RATE.runs;
  }
}

/** One trigger, and what it has done. */
export class Reflex {
  hasActed = false;
  private readonly rate = new RateLimit();
  private readonly stopping = new AbortController();
  private isRunning = false;
  private waitingRuns = 0;
  private failures = 0;
  private notifiedAt = -Infinity;

  constructor(
    readonly trigger: Trigger,
    private readonly session: TtySession,
    private readonly host: ReflexHost,
  ) {}

  /** `time` is when the line was read, which a stalled host does not change. */
  act(hit: Hit, time: number): void {
    const { macro, notify, once } = this.trigger;
    if (this.stopping.signal.aborted || (once && this.hasActed)) return;
    this.hasActed = true;
    if (notify) this.notify(hit.line);
    if (macro === undefined) return;
    if (!this.rate.allows(time))
      this.turnOff(
        `matched more than ${RATE.runs} times in ${RATE.milliseconds / 1000} s`,
        `Does the macro "${macro}" set it off?`,
      );
    else if (this.isRunning) this.waitingRuns = Math.min(this.waitingRuns + 1, RATE.runs);
    else void this.runAll(macro, hit.head());
  }

  /** They were for a device that has gone. */
  dropWaitingRuns(): void {
    this.waitingRuns = 0;
  }

  stop(): void {
    this.stopping.abort();
  }

  private notify(line: Hit['line']): void {
    if (performance.now() - this.notifiedAt < NOTIFICATION.pauseMs) return;
    this.notifiedAt = performance.now();
    const show = () =>
      this.host.notify(
        `${this.session.name}: ${secrets.maskToEnd(line.text).trim().slice(0, NOTIFICATION.characters)}`,
      );
    if (line.isFinished) show();
    else setTimeout(show, NOTIFICATION.restOfLineMs);
  }

  /** A run that has had to wait its turn listens from then. */
  private async runAll(macro: string, first: Head): Promise<void> {
    const { signal } = this.stopping;
    this.isRunning = true;
    for (let head: Head | undefined = first; ; this.waitingRuns--, head = undefined) {
      const outcome = await this.host.run(macro, signal, head);
      this.failures = outcome === 'failed' ? this.failures + 1 : 0;
      if (this.failures === MOST_FAILURES)
        this.turnOff(
          `ran "${macro}", which failed ${MOST_FAILURES} times in a row`,
          this.session.advice.forgetWrongSecret,
        );
      if (outcome === 'cancelled' || signal.aborted || this.waitingRuns === 0) break;
    }
    this.isRunning = false;
    this.waitingRuns = 0;
  }

  private turnOff(cause: string, advice: string | undefined): void {
    const { session } = this;
    this.stop();
    if (session.state !== 'closed')
      session.warn(
        withAdvice(
          `The trigger "${this.trigger.pattern}" ${cause}, so it is off until ${session.name} is opened again.`,
          advice,
        ),
      );
  }
}
