import { Checksum, readNumber } from '../../text/checksums';
import { parseHex } from '../../text/escapes';
import type { Meaning } from './frame';
import { judge, MORE, STRAY, type Framing } from './framing';
import { LONGEST_FRAME, type FramesSetting } from './setting';

/** In noise a frame is tried at every byte. Each byte that has passed pays for looking at this many. */
const EFFORT = { forEachByte: 64, most: 1024 * 1024 };

/** Frames with a start, an end, a length or a length field. */
export class MarkedFraming implements Framing {
  readonly longest = LONGEST_FRAME;
  private readonly start: Buffer;
  private readonly end: Buffer;
  private readonly checksum: Checksum | undefined;
  /** The bytes after the checksum, and those after the end. */
  private readonly afterChecksum: number;
  private readonly afterEnd: number;
  private credit = EFFORT.most;

  constructor(private readonly setting: FramesSetting) {
    const { start, end, checksum, checksumAfterEnd } = setting;
    this.start = start === undefined ? Buffer.alloc(0) : parseHex(start);
    this.end = end === undefined ? Buffer.alloc(0) : parseHex(end);
    this.checksum = checksum === undefined ? undefined : new Checksum(checksum);
    this.afterChecksum = checksumAfterEnd ? 0 : this.end.length;
    this.afterEnd = checksumAfterEnd ? (this.checksum?.size ?? 0) : 0;
  }

  measure(bytes: Buffer, at: number): number {
    const length = this.credit > 0 ? this.lengthAt(bytes, at) : STRAY;
    if (length === MORE) return MORE;
    // With an end alone there is no other place at which to try.
    const isOnlyChoice = this.start.length === 0 && this.setting.length === undefined;
    const isFrame =
      length > 0 && (isOnlyChoice || (this.checksum?.isRight(bytes, at, at + length - this.afterChecksum) ?? true));
    const result = isFrame || length < 0 ? length : STRAY;
    this.credit = Math.min(EFFORT.most, this.credit + EFFORT.forEachByte * Math.abs(result) - Math.max(0, length));
    return result;
  }

  explain(stray: Buffer): number[] | undefined {
    const [lengths, credit] = [[] as number[], this.credit];
    let at = 0;
    for (let length; at < stray.length && (length = this.lengthAt(stray, at)) > 0; at += length) lengths.push(length);
    this.credit = credit;
    // With no start, any run of noise would pass for some frames.
    return at === stray.length && (this.start.length > 0 || lengths.length === 1) ? lengths : undefined;
  }

  interpret(bytes: Buffer, start: number, end: number): Meaning {
    return judge(this.checksum, bytes, start, end - this.afterChecksum);
  }

  guarded(frame: Buffer): Uint8Array {
    return frame.subarray(0, frame.length - this.afterChecksum);
  }

  /** Whatever its checksum. */
  private lengthAt(bytes: Buffer, at: number): number {
    const { start, end, afterEnd } = this;
    const available = bytes.length - at;
    for (let index = 0; index < start.length; index++) {
      if (index === available) return MORE;
      if (bytes[at + index] !== start[index]) return STRAY;
    }
    const { length: given } = this.setting;
    if (given === undefined) return this.lengthByEnd(bytes, at);
    let [length, header] = [typeof given === 'number' ? given : 0, start.length];
    if (typeof given !== 'number') {
      const { offset, size = 1, order = 'big', adjust = 0 } = given;
      header = Math.max(header, offset + size);
      if (available < header) return MORE;
      length = offset + size + readNumber(bytes, at + offset, size, order) + adjust;
    }
    if (length > this.longest || length < header + end.length + (this.checksum?.size ?? 0)) return STRAY;
    if (available < length) return MORE;
    const endAt = at + length - afterEnd - end.length;
    return end.every((byte, index) => bytes[endAt + index] === byte) ? length : STRAY;
  }

  private lengthByEnd(bytes: Buffer, at: number): number {
    const { start, end, afterEnd, longest } = this;
    const found = bytes.subarray(at, at + longest - afterEnd).indexOf(end, start.length);
    const length = found + end.length + afterEnd;
    if (found < 0 ? bytes.length - at < longest : bytes.length - at < length) return MORE;
    // Two marks with nothing between are the end of one frame and the start of the next.
    if (found === start.length && start.equals(end)) return -start.length;
    if (found >= 0) return length;
    this.credit -= longest / EFFORT.forEachByte;
    return start.length > 0 ? STRAY : end.length - longest;
  }
}
