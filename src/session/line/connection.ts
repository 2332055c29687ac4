import { setMaxListeners } from 'node:events';
import { errorMessage, type ErrorCounts, type ModemLines, type Port } from '../../ports';
import { parseStty, type FieldName, type FlowAction, type FlushQueue, type TermiosChange } from '../../termios';
import type { SessionRecord } from '../../record';
import { ApplyOrder, type ApplyOptions } from '../../base/apply-request';
import type { ApplyResult } from '../../base/apply-result';
import { PortSettings, type Wanted } from './port-settings';
import { Cancelled, pause, unlessAborted } from '../../base/timing';
import type { Role } from '../owner';
import type { WaitOptions, Waits } from '../../base/waits';
import { Claims, OVERTAKEN, type LeaseKind } from './claims';
import { Lease } from './lease';
import { Outflow } from './outflow';
import { UNPACED } from './pacing';
import { SendQueue, type SendQueueHost } from './send-queue';

const LONGEST_CLOSE_MS = 1000;
const CLOSE_POLL_MS = 5;
/** How long a holder that has been aborted may take for its last words. Then the line is taken from it. */
const HOLDER_GRACE_MS = 600;
/** Every flag by which the port could change, swallow or answer a byte. */
const TRANSPARENT = parseStty(
  '-istrip -inlcr -igncr -icrnl -iuclc -parmrk -brkint -ixon -ixoff -opost -icanon -isig -iexten -echo -echonl min 1 time 0',
);

/**
 * `in order` lets queued output leave, and restores the attributes that were found. `in haste` does neither: the port
 * is gone, or a task may have it already. `as it is` also leaves the attributes that a lease has set.
 */
export type Parting = 'in order' | 'in haste' | 'as it is';

export interface LeaseOptions extends WaitOptions {
  /** `exclusive` unless given. */
  readonly kind?: LeaseKind;
}

export interface LineStatus {
  /** These are absent where the port has none. */
  readonly lines?: ModemLines;
  readonly errors?: ErrorCounts;
  readonly unsentBytes: number;
  /** Flow control, or a far side that does not read, keeps output from leaving. */
  readonly sendingHeld: boolean;
}

export interface ConnectionHost extends SendQueueHost {
  readonly waits: Waits;
  readonly wanted: Wanted;
  readonly record: SessionRecord;
}

/** One opening of a port, from connect to loss or close. */
export class Connection {
  readonly queue: SendQueue;
  readonly settings: PortSettings;
  readonly outflow: Outflow;
  readonly claims: Claims;
  /** An exclusive lease gets what is received, in place of the console. */
  exclusive: Lease | undefined;
  isSuspended = false;
  private readonly order = new ApplyOrder();
  private readonly ending = new AbortController();
  readonly ended = this.ending.signal;
  private parting: Parting = 'in order';
  private discardedAtEnd = 0;

  constructor(
    readonly port: Port,
    private readonly host: ConnectionHost,
  ) {
    this.queue = new SendQueue(port, host);
    this.settings = new PortSettings(port, host.wanted, host.record, () => host.changed());
    this.outflow = new Outflow(port, this.queue, () => this.settings.actual);
    this.claims = new Claims(this.queue, this.outflow, host.waits, this.ended);
    // One listener for each wait, and those have their own bound.
    setMaxListeners(0, this.ended);
  }

  async status(): Promise<LineStatus> {
    const { port, outflow, settings } = this;
    const lines = port.unable.lines ? undefined : await port.getLines();
    if (lines) settings.diary.linesRead(lines);
    const errors = port.unable.errorCounts ? undefined : await port.getErrorCounts();
    const unsentBytes = await outflow.look();
    const sendingHeld = this.isSuspended || (settings.actual.crtscts && lines?.cts === false) || outflow.isStuck;
    return { lines, errors, unsentBytes, sendingHeld };
  }

  /** tcsetattr with its full meaning. */
  setAttributes(change: TermiosChange, options: ApplyOptions = {}): Promise<ApplyResult> {
    return this.order.run(change, options, (request) =>
      this.claims.run(request.when === 'TCSANOW' ? 'now' : 'drained', request.description, options, async () => {
        if (request.when === 'TCSAFLUSH') await this.port.flush('TCIFLUSH');
        return this.settings.change(request.take());
      }),
    );
  }

  /** For fields whose wanted values have changed. Never fails. */
  async applyWanted(fields: readonly FieldName[]): Promise<void> {
    await this.tellWarnings(this.settings.apply(fields));
  }

  async flush(queue: FlushQueue): Promise<void> {
    if (queue !== 'TCIFLUSH') this.discard('Not sent: the output was flushed.');
    await this.claims.run('now', 'Flush', {}, () => this.port.flush(queue));
  }

  async flow(action: FlowAction): Promise<void> {
    this.isSuspended ||= action === 'TCOOFF';
    await this.port.flow(action);
    if (action === 'TCOOFF' || action === 'TCOON') this.isSuspended = action === 'TCOOFF';
  }

  async cancelSending(): Promise<void> {
    this.discard('Sending was cancelled.', { holderToo: true });
    // A transfer takes back its own, after it has told the other side.
    if (this.claims.holderKind === 'exclusive') await this.claims.settled();
    else await this.claims.run('now', 'Cancel sending', {}, () => this.outflow.takeBackFromDriver());
  }

  withLease<T>(purpose: string, holder: Role, use: (lease: Lease) => Promise<T>, options: LeaseOptions): Promise<T> {
    const { kind = 'exclusive' } = options;
    const leasing = this.claims.run(kind, purpose, options, async ({ cancelled, forced }) => {
      const pacing = kind === 'exclusive' ? UNPACED : this.host.pacing();
      const lease = new Lease(this, cancelled, { sender: holder, pacing }, (bytes, time) => this.handBack(bytes, time));
      const sentBefore = this.queue.sentBytes;
      await this.settings.beginLease();
      const [outcome] = await Promise.allSettled([
        this.runHolder(lease, use, { purpose, kind, wasForced: forced.aborted }),
      ]);
      const failure = await this.endLease(lease, this.queue.sentBytes > sentBefore);
      if (outcome.status === 'rejected') throw outcome.reason;
      // Putting the lines back is half of what a sequence is for.
      if (failure && kind === 'sequence') throw failure;
      return outcome.value;
    });
    return leasing.finally(() => this.host.changed());
  }

  /** Rejects if somebody has taken the lock meanwhile. */
  async setLocked(locked: boolean): Promise<void> {
    if (!this.port.setLocked) return;
    this.settings.isUnlocked = true;
    await this.port.setLocked(locked);
    this.settings.isUnlocked = !locked;
  }

  /** Takes nothing more, and aborts every lease and wait with `reason`. */
  end(reason: Error, parting: Parting): void {
    if (this.parting === 'in order') this.parting = parting;
    // What waits behind a lease or a change was meant to follow it, and must not go without it.
    const lingers = this.parting === 'in order' && !this.isSuspended;
    this.discardedAtEnd += this.queue.discard(reason, lingers ? this.claims.firstTicket : undefined);
    this.ending.abort(reason);
  }

  /** After `end`. Resolves to about how many bytes never left. */
  async close(): Promise<number> {
    await this.claims.settled();
    const inDriver = await this.letOutputLeave().catch(() => 0);
    const queued = this.queue.stop(this.ended.reason as Error);
    const keepAttributes = this.parting !== 'in order';
    if (!keepAttributes) await this.settings.read().catch(() => undefined);
    this.settings.isClosing = true;
    await this.port.close({ keepAttributes });
    return this.discardedAtEnd + queued + inDriver;
  }

  private discard(why: string, options?: { holderToo: boolean }): number {
    const reason = new Cancelled(why);
    const count = this.queue.discard(reason);
    this.claims.cancel(reason, options);
    return count;
  }

  private async runHolder<T>(
    lease: Lease,
    use: (lease: Lease) => Promise<T>,
    { purpose, kind, wasForced }: { purpose: string; kind: LeaseKind; wasForced: boolean },
  ) {
    try {
      if (kind === 'exclusive') await this.makeExclusive(lease, purpose, wasForced);
      lease.signal.throwIfAborted();
      return await unlessAborted(use(lease), lease.signal, HOLDER_GRACE_MS);
    } catch (error) {
      // A call can fail a moment before the port says that it is lost, which explains more.
      await this.port.catchUp?.();
      this.ended.throwIfAborted();
      throw error;
    }
  }

  private async makeExclusive(lease: Lease, purpose: string, wasForced: boolean): Promise<void> {
    const { ixon, ixoff } = this.settings.actual;
    if (this.port.reopensForFrame && (ixon || ixoff))
      throw new Error(
        'This needs XON/XOFF off. This driver reopens the port for that, which can reset a board, so turn it off yourself first.',
      );
    if (wasForced) {
      // It would go out at a trial speed, or as part of a block.
      const count = this.discard(OVERTAKEN) + (await this.outflow.takeBackFromDriver());
      if (count > 0) this.host.record.addNote(`About ${count.toLocaleString('en')} bytes were not sent.`);
    }
    await this.port.catchUp?.();
    this.exclusive = lease;
    this.host.record.addBoundary({
      cause: 'transfer',
      text: `${purpose} took the line here, and its bytes are left out.`,
    });
    this.host.changed();
    await lease.setAttributes(TRANSPARENT);
  }

  /** Resolves to why its changes could not be undone, if so. */
  private async endLease(lease: Lease, hasSent: boolean): Promise<Error | undefined> {
    lease.revoke();
    // On a slow line, last words are still behind the block before them.
    const leavesUnwanted = hasSent && lease.signal.aborted && !lease.hasSaidLastWords;
    if (leavesUnwanted && !this.ended.aborted) await this.outflow.takeBackFromDriver().catch(() => 0);
    const leavesAttributes = this.parting === 'as it is' || (this.ended.aborted && this.settings.isUnlocked);
    const failure = await this.tellWarnings(this.settings.endLease({ leavesAttributes }));
    this.exclusive = undefined;
    if (lease.input.handsBackRest) lease.input.handBack(lease.input.take());
    return failure;
  }

  private handBack(bytes: Uint8Array, time: number): void {
    this.host.record.addData(
      { direction: 'received', bytes, whose: 'console', sender: undefined, isHandedBack: true },
      time,
    );
  }

  /** A port that is lost meanwhile needs no warning: the next connection is given what is wanted. */
  private async tellWarnings(applying: Promise<string[]>): Promise<Error | undefined> {
    let failure: Error | undefined;
    const warnings = await applying.catch((error: unknown) => {
      failure = new Error(`The port could not be given its settings. ${errorMessage(error)}`);
      return [failure.message];
    });
    if (warnings.length > 0) await this.port.catchUp?.();
    if (this.ended.aborted) return undefined;
    for (const warning of warnings) this.host.record.addNote(warning);
    return failure;
  }

  /** Resolves to how many bytes the driver still has. */
  private async letOutputLeave(): Promise<number> {
    if (this.isSuspended) {
      // A pty stays stopped after close, which would wedge whoever opens it next. What was held stays unsent.
      const count = await this.outflow.takeBackFromDriver();
      await this.port.flow('TCOON');
      return count;
    }
    const deadline = performance.now() + (this.parting === 'in order' ? LONGEST_CLOSE_MS : 0);
    while ((await this.outflow.look()) > 0 && !this.outflow.isStuck && performance.now() < deadline)
      await pause(CLOSE_POLL_MS);
    return this.outflow.inDriver;
  }
}
