import type { Port } from '../../ports';
import { onAbort } from '../timing';

const MOST_BYTES = 16 * 1024 * 1024;
const MOST_ENTRIES = 100_000;

export interface SendOptions {
  /** Takes back what has not been handed to the driver. */
  readonly signal?: AbortSignal;
  /** Typed with echo off: kept out of logs and views. */
  readonly secret?: boolean;
}

interface Write {
  rest: Uint8Array;
  readonly secret: boolean;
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
  private failure: Error | undefined;
  queuedBytes = 0;

  constructor(
    private readonly port: Pick<Port, 'write'>,
    private readonly sent: (bytes: Uint8Array, secret: boolean) => void,
  ) {}

  /** Resolves when the driver has taken the last byte. */
  write(bytes: Uint8Array, { signal, secret = false }: SendOptions = {}): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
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
      this.queuedBytes += bytes.length;
      this.entries.push(write);
      this.pump();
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
    this.failure = reason;
    this.discard(reason);
  }

  private remove(entry: Write | Gate): void {
    this.entries = this.entries.filter((other) => other !== entry);
    this.pump();
  }

  private pump(): void {
    for (let head = this.entries[0]; head && isWrite(head) && !this.blocked; head = this.entries[0]) {
      const taken = head.rest.subarray(0, this.port.write(head.rest));
      head.rest = head.rest.subarray(taken.length);
      this.queuedBytes -= taken.length;
      this.blocked = head.rest.length > 0;
      if (!this.blocked) {
        this.entries.shift();
        head.settle();
      }
      if (taken.length > 0) this.sent(taken, head.secret);
    }
  }
}

function isWrite(entry: Write | Gate): entry is Write {
  return 'rest' in entry;
}
