import { setMaxListeners } from 'node:events';
import { wireMilliseconds, type Port } from '../../ports';
import { difference, namedFields, withChange, type Termios, type TermiosChange } from '../../termios';
import { ApplyOrder, type ApplyOptions } from '../apply-request';
import { judge, nothingHolds, RefusedError, type ApplyResult } from '../apply-result';
import { Cancelled, pause } from '../timing';
import { Turns } from '../turns';
import type { WaitOptions, Waits } from '../waits';
import { SendQueue, SLOWEST_DRAIN_POLL_MS, type SendQueueHost } from './send-queue';

const LONGEST_CLOSE_MS = 1000;
/** At close, output that has not moved for this long, plus a FIFO's time on the wire, counts as held. */
const STALL = { milliseconds: 100, bytes: 64 };

export interface LinkEvents extends SendQueueHost {
  attributesChanged(): void;
}

/** One opening of a port, from connect to loss or close: its send queue, and tcsetattr with its full meaning. */
export class Link {
  readonly queue: SendQueue;
  /** As last read from the port, for summaries and reconnecting. Anything that must be right reads again. */
  lastAttributes: Termios;
  private readonly turns = new Turns();
  private readonly order = new ApplyOrder();
  private readonly ending = new AbortController();
  /** The user's settings, while the port has others: a transfer's, or those of a task that was given the lock. */
  ownAttributes: Termios | undefined;
  private sends = new AbortController();
  readonly ended = this.ending.signal;

  constructor(
    readonly port: Port,
    private readonly waits: Waits,
    private readonly events: LinkEvents,
  ) {
    this.queue = new SendQueue(port, events);
    this.lastAttributes = port.found;
    // One listener for each wait, and those have their own bound.
    setMaxListeners(0, this.ended);
  }

  async getAttributes(): Promise<Termios> {
    const termios = await this.port.getAttributes();
    const changed = namedFields(difference(this.lastAttributes, termios)).length > 0;
    this.lastAttributes = termios;
    if (changed) this.events.attributesChanged();
    return termios;
  }

  setAttributes(change: TermiosChange, options: ApplyOptions = {}): Promise<ApplyResult> {
    return this.order.run(change, options, (request) =>
      this.inOrder(request.description, { ...options, drain: request.when !== 'TCSANOW' }, async () => {
        if (request.when === 'TCSAFLUSH') await this.port.flush('TCIFLUSH');
        return this.commit(request.take());
      }),
    );
  }

  /**
   * Runs a job with later writes held behind it, if asked only after all earlier ones have left.
   * The drain is polled: the kernel's own cannot be cancelled, and would park a thread while output is held.
   */
  inOrder<T>(
    what: string,
    options: WaitOptions & { drain: boolean },
    job: (cancelled: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.waits.run(what, { ...options, ended: this.ended }, async (waiting) => {
      const gate = this.queue.gate();
      let bytesLeft = 0;
      const isDrained = async () => {
        const ahead = gate.bytesAhead();
        bytesLeft = (ahead ?? 0) + (await this.port.unsentBytes());
        return ahead === undefined && bytesLeft === 0;
      };
      const attempt = async () => {
        const ready = !options.drain || waiting.forced.aborted || (await isDrained());
        waiting.cancelled.throwIfAborted();
        if (!ready) return undefined;
        // Opened within the turn, so that the next request finds the way clear.
        return { result: await job(waiting.cancelled).finally(() => gate.open()) };
      };
      try {
        for (let interval = 1; ; interval = Math.min(interval * 2, SLOWEST_DRAIN_POLL_MS)) {
          const done = await this.turns.run(attempt);
          if (done) return done.result;
          waiting.show(() => bytesLeft);
          await pause(interval, waiting.cancelled);
        }
      } finally {
        gate.open();
      }
    });
  }

  /** Rejects if somebody has taken the lock meanwhile. */
  async setLocked(locked: boolean): Promise<void> {
    if (!locked) this.ownAttributes ??= this.lastAttributes;
    await this.port.setLocked?.(locked);
    if (locked) this.ownAttributes = undefined;
  }

  /** Runs a send of many writes, which `cancelSending` ends as a whole. */
  async sending<T>(signal: AbortSignal | undefined, send: (cancelled: AbortSignal) => Promise<T>): Promise<T> {
    try {
      return await send(AbortSignal.any([this.sends.signal, ...(signal ? [signal] : [])]));
    } finally {
      if (signal?.aborted) await this.takeBackFromDriver().catch(() => undefined);
    }
  }

  async cancelSending(): Promise<void> {
    const reason = new Cancelled('Sending was cancelled.');
    this.sends.abort(reason);
    this.sends = new AbortController();
    this.queue.discard(reason);
    await this.takeBackFromDriver();
  }

  /** Only if something waits there: on a pty a flush would take back bytes that have already arrived. */
  async takeBackFromDriver(): Promise<void> {
    if ((await this.port.unsentBytes()) > 0) await this.port.flush('TCOFLUSH');
  }

  private async commit(change: TermiosChange): Promise<ApplyResult> {
    const before = await this.port.getAttributes();
    if (namedFields(change).length > 0) await this.port.setAttributes(change);
    let result = judge(change, await this.getAttributes());

    const asked = withChange(before, change);
    const isSplit = asked.ispeed !== 0 && asked.ispeed !== asked.ospeed;
    if (isSplit && result.refusals.some(({ field }) => field === 'ispeed')) {
      // POSIX: when a pair of speeds is not supported, neither changes. Linux would set both to the output speed.
      await this.port.setAttributes({ ispeed: before.ispeed, ospeed: before.ospeed });
      result = judge(change, await this.getAttributes());
    } else if (change.ospeed !== undefined) {
      result = judge(change, result.actual, await this.port.realSpeed(result.actual.ospeed));
    }
    const reasons = result.refusals.flatMap(({ field }) => this.port.unable.fields[field] ?? []);
    // A link with no speed has no driver, and no actual values to set against those asked for.
    const isBareLink = this.port.kind !== 'program' && this.port.unable.fields.ospeed !== undefined;
    if (isBareLink && reasons.length > 0) result.warnings.length = 0;
    result.warnings.push(...new Set(reasons));
    if (nothingHolds(change, result)) throw new RefusedError(result);
    return result;
  }

  /** Ends every wait with `reason`, then closes the port. Resolves to about how many bytes never left. */
  async close(reason: Error, options?: { keepAttributes?: boolean }): Promise<number> {
    const queued = this.queue.queuedBytes;
    this.queue.fail(reason);
    this.ending.abort(reason);
    // In turn, so that a break or a pulse that was cut short has put the line back.
    const inDriver = await this.turns.run(() => this.letDriverFinish()).catch(() => 0);
    if (!options?.keepAttributes) await this.getAttributes().catch(() => undefined);
    this.lastAttributes = this.ownAttributes ?? this.lastAttributes;
    await this.port.close(options);
    return queued + inDriver;
  }

  private async letDriverFinish(): Promise<number> {
    const patience = STALL.milliseconds + wireMilliseconds(STALL.bytes, this.lastAttributes);
    const started = performance.now();
    let [unsent, lastMoved] = [await this.port.unsentBytes(), started];
    while (unsent > 0 && performance.now() < Math.min(lastMoved + patience, started + LONGEST_CLOSE_MS)) {
      await pause(5);
      const before = unsent;
      unsent = await this.port.unsentBytes();
      if (unsent < before) lastMoved = performance.now();
    }
    return unsent;
  }
}
