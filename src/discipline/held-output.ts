import { NO_BYTES } from './bytes';

export const MOST_HELD_OUTPUT = 1024 * 1024;

/** Output that waits for the screen, unprocessed. When it is full, the oldest bytes make room. */
export class HeldOutput {
  /** How many bytes were ever added. It names a place in the stream for a drain to wait for. */
  position = 0;
  private storage: Uint8Array = NO_BYTES;
  private start = 0;
  private end = 0;
  private skippedBytes = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** The position of the oldest byte still held. */
  get firstPosition(): number {
    return this.position - this.length;
  }

  add(bytes: Uint8Array): void {
    this.position += bytes.length;
    const excess = Math.max(0, this.length + bytes.length - MOST_HELD_OUTPUT);
    const excessHeld = Math.min(excess, this.length);
    const kept = bytes.subarray(excess - excessHeld);
    this.skippedBytes += excess;
    this.start += excessHeld;
    if (this.end + kept.length > this.storage.length) this.makeRoom(kept.length);
    this.storage.set(kept, this.end);
    this.end += kept.length;
  }

  takeUpTo(position: number): Uint8Array {
    const count = Math.max(0, position - this.firstPosition);
    const taken = this.storage.subarray(this.start, this.start + count);
    this.start += count;
    if (this.length === 0) this.clear();
    return taken;
  }

  /** Returns how many bytes were dropped for lack of room, once. */
  takeSkipped(): number {
    const skipped = this.skippedBytes;
    this.skippedBytes = 0;
    return skipped;
  }

  clear(): void {
    this.storage = NO_BYTES;
    this.start = this.end = this.skippedBytes = 0;
  }

  /** Always moves to new storage, because a sink may have kept a part that was taken. */
  private makeRoom(count: number): void {
    const held = this.storage.subarray(this.start, this.end);
    this.storage = new Uint8Array(2 * (held.length + count));
    this.storage.set(held);
    this.start = 0;
    this.end = held.length;
  }
}
