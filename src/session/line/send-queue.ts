import { wallTime, type Port } from '../../ports';
import { onAbort, pause } from '../../base/timing';
import type { Role } from '../owner';
import { nextPiece, UNPACED, type Pacing } from './pacing';

const MOST_BYTES = 16 * 1024 * 1024;
const MOST_WRITES = 100_000;
export const SLOWEST_DRAIN_POLL_MS = 25;

export interface SendOptions {
  /** Takes back what has not been handed to the driver. */
  readonly signal?: AbortSignal;
  /** Typed with echo off: kept out of logs and views. */
  readonly secret?: boolean;
  /** For another program's bytes, whose timing is its own. */
  readonly unpaced?: boolean;
}

export interface Manner {
  readonly sender: Role;
  /** The default is the session's. */
  readonly pacing?: Pacing;
  readonly secret?: boolean;
}

export interface SendQueueHost {
  pacing(): Pacing;
  sent(bytes: Uint8Array, time: number, manner: Manner): void;
  /** Bytes have begun to wait in the queue. */
  changed(): void;
}

interface Write {
  rest: Uint8Array;
  readonly ticket: number;
  readonly manner: Manner;
  settle(error?: Error): void;
}

/** The ticket of the lease holder's writes, which go before all others. */
const HOLDER = 0;

/** What has been written but not yet taken by the driver, in order and bounded. */
export class SendQueue {
  queuedBytes = 0;
  sentBytes = 0;
  /** Keeping a gap that pacing asks for, which is not the same as being held up. */
  isPausing = false;
  private writes: Write[] = [];
  private nextTicket = HOLDER + 1;
  private firstHeldTicket = Infinity;
  private isBlocked = false;
  private isResting = false;
  private isPumping = false;
  private readonly stopping = new AbortController();

  constructor(
    private readonly port: Pick<Port, 'write' | 'unsentBytes'>,
    private readonly host: SendQueueHost,
  ) {}

  /** A place in the order of writes. */
  takeTicket(): number {
    return this.nextTicket++;
  }

  /** Resolves when the driver has taken the last byte. */
  write(bytes: Uint8Array, sender: Role, { signal, secret, unpaced }: SendOptions = {}): Promise<void> {
    return this.add(bytes, this.takeTicket(), signal, { sender, secret, pacing: unpaced ? UNPACED : undefined });
  }

  writeAsHolder(bytes: Uint8Array, signal: AbortSignal, manner: Manner): Promise<void> {
    return this.add(bytes, HOLDER, signal, manner);
  }

  /** Writes from this ticket on stay in the queue. The holder's never do. */
  holdFrom(ticket: number): void {
    this.firstHeldTicket = Math.max(ticket, HOLDER + 1);
    this.pump();
  }

  /** Whether there are writes that no claim is holding back. */
  get hasWritesDue(): boolean {
    return this.hasWritesBefore(this.firstHeldTicket);
  }

  hasWritesBefore(ticket: number): boolean {
    return (this.writes[0]?.ticket ?? Infinity) < ticket;
  }

  bytesBefore(ticket: number): number {
    return this.writes.reduce((sum, write) => sum + (write.ticket < ticket ? write.rest.length : 0), 0);
  }

  portIsWritable(): void {
    this.isBlocked = false;
    this.pump();
  }

  /** Rejects every write but those between the holder's and this ticket. Returns how many bytes that was. */
  discard(reason: Error, keptBefore = HOLDER): number {
    const [before, all] = [this.queuedBytes, this.writes];
    const isKept = ({ ticket }: Write) => ticket > HOLDER && ticket < keptBefore;
    this.writes = all.filter(isKept);
    for (const write of all) if (!isKept(write)) write.settle(reason);
    return before - this.queuedBytes;
  }

  /** Discards what is left, and ends any pause. */
  stop(reason: Error): number {
    this.stopping.abort(reason);
    return this.discard(reason);
  }

  private add(bytes: Uint8Array, ticket: number, signal: AbortSignal | undefined, manner: Manner): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      // One write of any size is let in: its bytes are in memory already.
      const isFull =
        (this.queuedBytes > 0 && this.queuedBytes + bytes.length > MOST_BYTES) || this.writes.length >= MOST_WRITES;
      if (isFull && ticket !== HOLDER) {
        throw new Error(
          'The send queue is full, so this was not sent. The device is not taking data: check flow control.',
        );
      }
      const write: Write = {
        rest: bytes,
        ticket,
        manner,
        settle: (error) => {
          unsubscribe();
          this.queuedBytes -= write.rest.length;
          if (error) reject(error);
          else resolve();
        },
      };
      const unsubscribe = onAbort(signal, (reason) => {
        this.writes.splice(this.writes.indexOf(write), 1);
        write.settle(reason instanceof Error ? reason : new Error(String(reason)));
        // Later, since the same signal may be about to take back the next write too.
        queueMicrotask(() => this.pump());
      });
      const wasEmpty = this.queuedBytes === 0;
      this.queuedBytes += bytes.length;
      const place = ticket === HOLDER ? this.writes.findIndex((other) => other.ticket > HOLDER) : -1;
      this.writes.splice(place < 0 ? this.writes.length : place, 0, write);
      this.pump();
      if (wasEmpty && this.queuedBytes > 0) this.host.changed();
    });
  }

  private pump(): void {
    // A listener to what is sent may write, and its bytes must be told of after these.
    if (this.isPumping) return;
    this.isPumping = true;
    try {
      for (let head = this.writes[0]; head && this.maySend(head); head = this.writes[0]) this.sendPiece(head);
    } finally {
      this.isPumping = false;
    }
  }

  private maySend({ ticket }: Write): boolean {
    return ticket < this.firstHeldTicket && !this.isBlocked && !this.isResting;
  }

  private sendPiece(head: Write): void {
    const piece = nextPiece(head.rest, head.manner.pacing ?? this.host.pacing());
    // The answer can be read on another thread before the write has returned, so the time is taken first.
    const time = wallTime();
    const taken = head.rest.subarray(0, this.port.write(head.rest.subarray(0, piece.length)));
    head.rest = head.rest.subarray(taken.length);
    this.queuedBytes -= taken.length;
    this.sentBytes += taken.length;
    this.isBlocked = taken.length < piece.length;
    if (head.rest.length === 0) {
      this.writes.shift();
      head.settle();
    }
    if (!this.isBlocked && piece.rest > 0) void this.restFor(piece.rest);
    if (taken.length > 0) this.host.sent(taken, time, head.manner);
  }

  /** The gap must be on the wire, so it begins when the driver's own queue is empty. */
  private async restFor(milliseconds: number): Promise<void> {
    const { signal } = this.stopping;
    this.isResting = true;
    try {
      for (let wait = 1; (await this.port.unsentBytes()) > 0; wait = Math.min(wait * 2, SLOWEST_DRAIN_POLL_MS))
        await pause(wait, signal);
      this.isPausing = true;
      await pause(milliseconds, signal);
    } catch {
      // The port is gone, which is reported elsewhere.
    }
    this.isResting = this.isPausing = false;
    this.pump();
  }
}
