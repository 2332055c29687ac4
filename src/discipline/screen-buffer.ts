import { NO_BYTES } from './bytes';
import { encodeUtf8 } from './host';

const SMALLEST_SLAB = 64 * 1024;

/** Is shown every byte bound for the screen, once and in order. */
export type ScreenObserver = (bytes: Uint8Array, start: number, end: number) => void;

/**
 * Collects bytes for the screen. Batches are cut from a slab that is never written twice, so the sink may keep them
 * and a keystroke costs no allocation of its own.
 */
export class ScreenBuffer {
  /** Hot loops `reserve`, write to `slab` or its view from `end` on, and advance `end`. */
  slab = NO_BYTES;
  slabView = new DataView(NO_BYTES.buffer);
  end = 0;
  observer: ScreenObserver | undefined;
  private start = 0;
  private observed = 0;

  constructor(private readonly sink: (bytes: Uint8Array) => void) {}

  get length(): number {
    return this.end - this.start;
  }

  reserve(count: number): void {
    if (this.end + count <= this.slab.length) return;
    const unsent = this.slab.subarray(this.start, this.end);
    this.slab = new Uint8Array(Math.max(SMALLEST_SLAB, 2 * unsent.length + count));
    this.slabView = new DataView(this.slab.buffer);
    this.slab.set(unsent);
    this.observed -= this.start;
    this.start = 0;
    this.end = unsent.length;
  }

  push(byte: number): void {
    this.reserve(1);
    this.slab[this.end++] = byte;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.slab.set(bytes, this.end);
    this.end += bytes.length;
  }

  appendText(text: string): void {
    this.append(encodeUtf8(text));
  }

  /** Removes the last bytes, which must not have been flushed, and returns them. */
  takeBack(count: number): Uint8Array {
    this.end -= count;
    this.observed = Math.min(this.observed, this.end);
    return this.slab.slice(this.end, this.end + count);
  }

  updateObserver(): void {
    if (this.observed < this.end) this.observer?.(this.slab, this.observed, this.end);
    this.observed = this.end;
  }

  flush(): void {
    if (this.start === this.end) return;
    this.updateObserver();
    const batch = this.slab.subarray(this.start, this.end);
    this.start = this.end;
    this.sink(batch);
  }

  /** Sends the caller's own array, without a copy. */
  passThrough(bytes: Uint8Array): void {
    this.flush();
    this.observer?.(bytes, 0, bytes.length);
    this.sink(bytes);
  }
}
