import { NO_BYTES } from './bytes';

const SLAB_SIZE = 8 * 1024;

/** Makes small copies that share a slab, since allocating an ArrayBuffer costs more than editing a whole line. */
export class BytePool {
  private slab: Uint8Array = NO_BYTES;
  private used = 0;

  /** Copies the first `length` bytes. */
  copy(bytes: Uint8Array, length: number): Uint8Array {
    if (this.used + length > this.slab.length) {
      this.slab = new Uint8Array(Math.max(SLAB_SIZE, length));
      this.used = 0;
    }
    const copy = this.slab.subarray(this.used, this.used + length);
    copy.set(bytes.subarray(0, length));
    this.used += length;
    return copy;
  }
}
