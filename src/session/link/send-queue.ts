import type { Port } from '../../ports';
import { onAbort, pause } from '../timing';
import { nextPiece, UNPACED, type Pacing } from './pacing';

const MOST_BYTES = 16 * 1024 * 1024;
const MOST_ENTRIES = 100_000;
export const SLOWEST_DRAIN_POLL_MS = 25;

export interface SendOptions {
  /** Takes back what has not been handed to the driver. */
  readonly signal?: AbortSignal;
  /** Typed with echo off: kept out of logs and views. */
  readonly secret?: boolean;
  /** For protocols, which have their own timing. */
  readonly unpaced?: boolean;
}

export interface SendQueueHost {
  pacing(): Pacing;
  sent(bytes: Uint8Array, secret: boolean): void;
  /** Bytes have begun to wait in the queue. */
  backedUp(): void;
}

interface Write {
  rest: Uint8Array;
  readonly secret: boolean;
  readonly unpaced: boolean;
  settle(error?: Error): void;
}

/** A place in the queue that later writes wait behind. */
export interface Gate {
  /** Undefined once nothing is ahead. It can be 0 before that, behind another gate. */
  bytesAhead(): number | undefined;
  open(): void;
}

/** What has been written but not yet taken by the driver, in order and bounded. */
export class SendQueue {
  private entries: (Write | Gate)[] = [];
  private blocked = false;
  private resting = false;
  private readonly failure = new AbortController();
  queuedBytes = 0;

  constructor(
    private readonly port: Pick<Port, 'write' | 'unsentBytes'>,
    private readonly host: SendQueueHost,
  ) {}

  /** Resolves when the driver has taken the last byte. */
  write(bytes: Uint8Array, { signal, secret = false, unpaced = false }: SendOptions = {}): Promise<void> {
    return new Promise((resolve, reject) => {
      this.failure.signal.throwIfAborted();
      signal?.throwIfAborted();
      // One write of any size is let in: its bytes are in memory already.
      if (
        (this.queuedBytes > 0 && this.queuedBytes + bytes.length > MOST_BYTES) ||
        this.entries.length >= MOST_ENTRIES
      ) {
        throw new Error(
          'The send queue is full, so this was not sent. The device is not taking data: check flow control.',
        );
      }
      const write: Write = {
        rest: bytes,
        secret,
        unpaced,
        settle: (error) => {
          unsubscribe();
          this.queuedBytes -= write.rest.length;
          if (error) reject(error);
          else resolve();
        },
      };
      const unsubscribe = onAbort(signal, (reason) => {
        write.settle(reason instanceof Error ? reason : new Error(String(reason)));
        this.remove(write);
      });
      const wasEmpty = this.queuedBytes === 0;
      this.queuedBytes += bytes.length;
      this.entries.push(write);
      this.pump();
      if (wasEmpty && this.queuedBytes > 0) this.host.backedUp();
    });
  }

  gate(): Gate {
    const gate: Gate = {
      bytesAhead: () => {
        const ahead = this.entries.slice(0, Math.max(this.entries.indexOf(gate), 0));
        return ahead.length === 0
          ? undefined
          : ahead.reduce((sum, entry) => sum + (isWrite(entry) ? entry.rest.length : 0), 0);
      },
      open: () => this.remove(gate),
    };
    this.entries.push(gate);
    return gate;
  }

  portIsWritable(): void {
    this.blocked = false;
    this.pump();
  }

  /** Rejects every queued write. Gates stay. */
  discard(reason: Error): void {
    const writes = this.entries.filter(isWrite);
    this.entries = this.entries.filter((entry) => !isWrite(entry));
    for (const write of writes) write.settle(reason);
  }

  /** Rejects every write, from now on too. */
  fail(reason: Error): void {
    this.failure.abort(reason);
    this.discard(reason);
  }

  private remove(entry: Write | Gate): void {
    this.entries = this.entries.filter((other) => other !== entry);
    this.pump();
  }

  private pump(): void {
    for (let head = this.entries[0]; head && isWrite(head) && !this.blocked && !this.resting; head = this.entries[0]) {
      const piece = nextPiece(head.rest, head.unpaced ? UNPACED : this.host.pacing());
      const taken = head.rest.subarray(0, this.port.write(head.rest.subarray(0, piece.length)));
      head.rest = head.rest.subarray(taken.length);
      this.queuedBytes -= taken.length;
      this.blocked = taken.length < piece.length;
      if (head.rest.length === 0) {
        this.entries.shift();
        head.settle();
      }
      if (!this.blocked && piece.rest > 0) void this.restFor(piece.rest);
      if (taken.length > 0) this.host.sent(taken, head.secret);
    }
  }

  /** The gap must be on the wire, so it begins when the driver's own queue is empty. */
  private async restFor(milliseconds: number): Promise<void> {
    this.resting = true;
    try {
      for (
        let interval = 1;
        (await this.port.unsentBytes()) > 0;
        interval = Math.min(interval * 2, SLOWEST_DRAIN_POLL_MS)
      ) {
        await pause(interval, this.failure.signal);
      }
      await pause(milliseconds, this.failure.signal);
    } catch {
      // The port is gone, which is reported elsewhere.
    }
    this.resting = false;
    this.pump();
  }
}

function isWrite(entry: Write | Gate): entry is Write {
  return 'rest' in entry;
}
