import { Cancelled, onAbort } from '../../base/timing';
import type { Owner } from '../owner';
import type { Waiting, WaitOptions, Waits } from '../../base/waits';
import type { Outflow } from './outflow';
import { SLOWEST_DRAIN_POLL_MS, type SendQueue } from './send-queue';

/**
 * The leases, which have the line to themselves:
 * - `file` sends, so a flush or Cancel Sending ends it even before its turn.
 * - `break` would destroy a byte on the wire.
 * - `sequence` moves the modem lines. It passes output that is stuck, since a reset is the cure for that.
 * - `exclusive` also takes what is received, and refuses everybody else.
 */
export type LeaseKind = 'file' | 'break' | 'sequence' | 'exclusive';

/**
 * The others only keep their place among the writes:
 * - `drained` comes after all earlier output.
 * - `now` waits for nothing, since it may be what frees that output.
 * - `levels` is the same, except that it stays out of a sequence.
 */
export type ClaimKind = LeaseKind | 'drained' | 'now' | 'levels';

export const OVERTAKEN = 'Not sent: it was overtaken.';

const isLease = (kind: ClaimKind) => kind !== 'drained' && kind !== 'now' && kind !== 'levels';
const followsOutput = (kind: ClaimKind) => kind !== 'now' && kind !== 'levels';

interface Claim {
  readonly kind: ClaimKind;
  readonly purpose: string;
  readonly ticket: number;
  readonly waiting: Waiting;
  /** Absent once it has started. Resolves when it is over. */
  start?: () => Promise<void>;
}

/** Decides when each use of the line has its turn. Writes that come after a claim wait until it is over. */
export class Claims {
  private claims: Claim[] = [];
  private holder: Claim | undefined;
  private readonly running = new Set<Promise<void>>();
  private isDeciding = false;
  private hasNews = false;
  private poll: { timer?: NodeJS.Timeout; interval: number } = { interval: 1 };

  constructor(
    private readonly queue: SendQueue,
    private readonly outflow: Outflow,
    private readonly waits: Waits,
    private readonly ended: AbortSignal,
  ) {}

  get firstTicket(): number {
    return this.claims[0]?.ticket ?? Infinity;
  }

  get holderKind(): ClaimKind | undefined {
    return this.holder?.kind;
  }

  /** Of the leases that have the line or wait for it, the one with the strictest rules. */
  get owner(): Owner | undefined {
    const first = (...kinds: LeaseKind[]) => this.claims.find((claim) => kinds.some((kind) => kind === claim.kind));
    const lease = first('exclusive') ?? first('file') ?? first('break', 'sequence');
    if (!lease) return undefined;
    const name = lease.purpose;
    if (lease.kind === 'exclusive') return { kind: lease === this.holder ? 'transfer' : 'queued transfer', name };
    return { kind: lease.kind === 'file' ? 'file' : 'reset', name };
  }

  async run<T>(
    kind: ClaimKind,
    purpose: string,
    options: WaitOptions,
    job: (waiting: Waiting) => Promise<T>,
  ): Promise<T> {
    this.ended.throwIfAborted();
    return this.waits.run(purpose, { ...options, ended: this.ended }, async (waiting) => {
      const claim: Claim = { kind, purpose, ticket: this.queue.takeTicket(), waiting };
      let finish = (): void => undefined;
      const over = new Promise<void>((resolve) => (finish = resolve));
      try {
        await new Promise<void>((resolve, reject) => {
          claim.start = () => {
            resolve();
            this.running.add(over);
            return over;
          };
          onAbort(waiting.cancelled, (reason) => {
            claim.start = undefined;
            reject(reason instanceof Error ? reason : new Error(String(reason)));
          });
          onAbort(waiting.forced, () => this.decideAgain());
          this.update([...this.claims, claim]);
        });
        waiting.hide();
        return await job(waiting);
      } finally {
        if (this.holder === claim) this.holder = undefined;
        this.running.delete(over);
        finish();
        this.update(this.claims.filter((other) => other !== claim));
      }
    });
  }

  /** Ends every file, and if asked whichever other lease has the line. */
  cancel(reason: Error, { holderToo = false } = {}): void {
    for (const claim of this.claims)
      if (claim.kind === 'file' || (holderToo && claim === this.holder)) claim.waiting.cancel(reason);
  }

  /** Resolves when none that has started is still at work. */
  async settled(): Promise<void> {
    await Promise.all(this.running);
  }

  private update(claims: Claim[]): void {
    this.claims = claims;
    this.queue.holdFrom(this.holder ? 0 : this.firstTicket);
    this.poll.interval = 1;
    this.decideAgain();
  }

  private decideAgain(): void {
    clearTimeout(this.poll.timer);
    this.hasNews = true;
    if (!this.isDeciding) void this.decide();
  }

  /** Drains are polled: the kernel's own cannot be cancelled, and would park a thread while output is held. */
  private async decide(): Promise<void> {
    this.isDeciding = true;
    while (this.hasNews) {
      this.hasNews = false;
      this.endOvertakenFile();
      const [first] = this.claims;
      const isDrained = first?.start && !this.holder && followsOutput(first.kind) && (await this.isDrainedFor(first));
      // Whoever has come first meanwhile has not had its look yet.
      if (this.claims[0] !== first) continue;
      const overtaker = this.claims.find((claim) => this.mayOvertake(claim));
      // What was let through before an exclusive lease is done before it.
      const next = isDrained && first.start && !(overtaker && first.kind === 'exclusive') ? first : overtaker;
      if (next) await this.begin(next);
    }
    this.isDeciding = false;

    const waiting = this.claims.filter(({ start }) => start);
    if (waiting.length > 0 && !this.holder) {
      this.poll.timer = setTimeout(() => this.decideAgain(), this.poll.interval);
      this.poll.interval = Math.min(2 * this.poll.interval, SLOWEST_DRAIN_POLL_MS);
    }
    // A file is to the user just more output, and there is no sense in forcing it.
    for (const claim of waiting.filter(({ kind }) => kind !== 'file'))
      claim.waiting.show(() => this.queue.bytesBefore(claim.ticket) + this.outflow.inDriver);
  }

  /** A file cannot go on after a lease has been forced into the middle of it. */
  private endOvertakenFile(): void {
    const isForced = ({ kind, start, waiting }: Claim) => start && isLease(kind) && waiting.forced.aborted;
    if (this.holder?.kind === 'file' && this.claims.some(isForced))
      this.holder.waiting.cancel(new Cancelled(OVERTAKEN));
  }

  private async isDrainedFor(claim: Claim): Promise<boolean> {
    const hadWrites = this.queue.hasWritesBefore(claim.ticket);
    try {
      await this.outflow.look();
    } catch (error) {
      if (claim.start && !claim.waiting.forced.aborted) claim.waiting.cancel(error as Error);
      return false;
    }
    return !hadWrites && this.outflow.inDriver === 0;
  }

  private mayOvertake({ kind, start, waiting }: Claim): boolean {
    if (!start || this.holder?.kind === 'exclusive') return false;
    if (kind === 'now') return true;
    if (kind === 'levels') return this.holder?.kind !== 'sequence';
    if (kind === 'drained') return waiting.forced.aborted;
    return !this.holder && (waiting.forced.aborted || (kind === 'sequence' && this.outflow.isStuck));
  }

  private async begin(claim: Claim): Promise<void> {
    const { start } = claim;
    claim.start = undefined;
    if (isLease(claim.kind)) {
      this.holder = claim;
      this.queue.holdFrom(0);
    }
    const over = start?.();
    // A change is quick, and the next in order may depend on it.
    if (!isLease(claim.kind)) await over;
    this.hasNews = true;
  }
}
