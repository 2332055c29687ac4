import { firstWhere } from './bisect';
import type { Data } from './entries';
import { IndexPage } from './index-page';

export const KEPT_BYTES = 4 * 1024 * 1024;
const BATCH_BYTES = 32 * 1024;

/**
 * The newest data entries of one kind. Their bytes are in a ring that is allocated once: keeping the chunks themselves
 * would carry each of a flood's through several garbage collections, and the heap would grow to suit.
 */
export class Lane {
  /** What is kept lies between these two, which count all the bytes that were ever added. */
  start = 0;
  end = 0;
  private readonly ring = new Uint8Array(KEPT_BYTES);
  private readonly pages: IndexPage[] = [];

  add(entry: Data): void {
    let page = this.pages.at(-1);
    if (!page || page.isFull) {
      page = new IndexPage(this.end);
      this.pages.push(page);
    }
    page.add(entry);
    this.end = page.end;
    const kept = entry.bytes.length > KEPT_BYTES ? entry.bytes.subarray(-KEPT_BYTES) : entry.bytes;
    const at = (this.end - kept.length) % KEPT_BYTES;
    const room = KEPT_BYTES - at;
    this.ring.set(kept.length > room ? kept.subarray(0, room) : kept, at);
    if (kept.length > room) this.ring.set(kept.subarray(room));
    this.forgetBefore(this.end - KEPT_BYTES);
  }

  forgetBefore(place: number): void {
    this.start = Math.max(this.start, place);
    while ((this.pages[0]?.end ?? Infinity) <= this.start) this.pages.shift();
  }

  /** A copy of as much of this range as is kept. */
  bytesBetween(from: number, to: number): Buffer {
    const first = Math.max(from, this.start);
    const length = Math.max(0, Math.min(to, this.end) - first);
    return Buffer.concat([this.ring.subarray(first % KEPT_BYTES), this.ring], length);
  }

  /** Copies of the next few entries. The first lacks whatever it had before `from`. */
  entriesFrom(from: number): Data[] {
    const page = this.pages[firstWhere(this.pages, ({ end }) => end > from)];
    const described = page?.between(from, from + BATCH_BYTES) ?? [];
    const all = this.bytesBetween(from, described.at(-1)?.end ?? from);
    return described.map(({ kind, sequence, time, direction, whose, sender, isHandedBack, start, end }) => {
      const bytes = all.subarray(Math.max(0, start - from), end - from);
      return { kind, sequence, time, direction, bytes, whose, sender, isHandedBack };
    });
  }
}
