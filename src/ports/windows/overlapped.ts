import { setImmediate as nextTurn } from 'node:timers/promises';
import { STRUCTS, WIN } from './headers';
import { demand, type Win32 } from './win32';

export interface Transferred {
  readonly count: number;
  /** A Windows error code, or 0. */
  readonly error: number;
}

/** One direction of a handle, with one transfer at a time. It owns the memory that the driver uses meanwhile. */
export class Overlapped {
  readonly buffer: Buffer;
  private readonly overlapped = Buffer.alloc(STRUCTS.OVERLAPPED.size);
  private readonly event: number;
  private pending: Promise<unknown> | undefined;

  constructor(
    private readonly win32: Win32,
    private readonly handle: number,
    private readonly operation: 'ReadFile' | 'WriteFile',
    size: number,
  ) {
    this.buffer = Buffer.alloc(size);
    this.event = demand('create an event', win32.callNow('CreateEventW', null, 1, 0, null));
  }

  async transfer(start = 0, end = this.buffer.length): Promise<Transferred> {
    const { win32, handle, overlapped } = this;
    overlapped.fill(0).writeBigInt64LE(BigInt(this.event), STRUCTS.OVERLAPPED.hEvent);
    const begun = win32.callNow(this.operation, handle, this.buffer.subarray(start), end - start, null, overlapped);
    if (!begun.value && begun.error !== WIN.ERROR_IO_PENDING) return { count: 0, error: begun.error };
    // Even a transfer that is already complete yields, so that a flood cannot starve the event loop.
    await (this.pending = begun.value ? nextTurn() : win32.signalled(this.event));
    this.pending = undefined;
    const count = Buffer.alloc(4);
    const { value, error } = win32.callNow('GetOverlappedResult', handle, overlapped, count, 0);
    return { count: count.readUInt32LE(), error: value ? 0 : error };
  }

  /** Resolves when the driver has let go. */
  async cancel(): Promise<void> {
    if (!this.pending) return;
    this.win32.callNow('CancelIoEx', this.handle, this.overlapped);
    await this.pending.catch(() => undefined);
  }

  async dispose(): Promise<void> {
    await this.cancel();
    this.win32.callNow('CloseHandle', this.event);
  }
}
