import { MORE, type Framing } from './framing';

const NOTHING: Buffer = Buffer.alloc(0);

/** `explained` is a frame that was found among stray bytes. */
export type Kind = 'frame' | 'explained' | 'stray' | 'unfinished';
export type Found = (kind: Kind, bytes: Buffer, start: number, end: number, time: number) => void;

/** Cuts one direction's bytes into rows. Every byte is in exactly one, and how they were split into reads plays no part. */
export class Cutter {
  /** Stray bytes, and then those that may begin a frame. */
  private held = NOTHING;
  private strayCount = 0;
  /** Where each read that is held ends, and when it came. */
  private reads: { end: number; readonly time: number }[] = [];

  constructor(
    private readonly framing: Framing,
    private readonly found: Found,
  ) {}

  get isHolding(): boolean {
    return this.held.length > 0;
  }

  add(bytes: Uint8Array, time: number): void {
    const all = this.isHolding
      ? Buffer.concat([this.held, bytes])
      : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.reads.push({ end: all.length, time });
    this.cut(all, false);
  }

  /** After a pause. */
  finish(): void {
    if (this.isHolding) this.cut(this.held, true);
    this.framing.paused?.();
  }

  private cut(bytes: Buffer, isOver: boolean): void {
    const { framing } = this;
    let [start, at] = [0, this.strayCount];
    /** Where a frame may have begun that never ended. */
    let unfinished = isOver && at < bytes.length ? at : undefined;
    while (at < bytes.length) {
      const length = framing.measure(bytes, at, isOver);
      if (length === MORE && !isOver) break;
      if (length > 0) {
        this.tellStray(bytes, start, at);
        this.found('frame', bytes, at, at + length, this.timeAt(at));
        start = at += length;
        if (isOver) unfinished = at < bytes.length && framing.measure(bytes, at, false) === MORE ? at : undefined;
      } else {
        at += Math.max(1, -length);
        for (; at - start > framing.longest; start += framing.longest)
          this.tellStray(bytes, start, start + framing.longest);
      }
    }
    if (isOver) {
      at = bytes.length;
      this.tellStray(bytes, start, at, unfinished === start);
      start = at;
    }
    this.held = start === bytes.length ? NOTHING : Buffer.from(bytes.subarray(start));
    this.strayCount = at - start;
    if (start > 0) this.reads = this.reads.filter((read) => (read.end -= start) > 0);
  }

  private tellStray(bytes: Buffer, start: number, end: number, isUnfinished = false): void {
    if (start === end) return;
    const lengths = this.framing.explain?.(bytes.subarray(start, end));
    if (!lengths) return this.found(isUnfinished ? 'unfinished' : 'stray', bytes, start, end, this.timeAt(start));
    for (const length of lengths) {
      this.found('explained', bytes, start, start + length, this.timeAt(start));
      start += length;
    }
  }

  private timeAt(index: number): number {
    for (const { end, time } of this.reads) if (index < end) return time;
    return 0;
  }
}
