import { CR, NL } from './bytes';

/** Zero unless a byte of the word is NL. The lowest bit set is then the top bit of the first such byte. */
function newlinesIn(word: number): number {
  const difference = word ^ 0x0a0a0a0a;
  return (difference - 0x01010101) & ~difference & 0x80808080;
}

const firstMatch = (matches: number): number => (31 - Math.clz32(matches & -matches)) >> 3;

/**
 * Copies a range with CR put before each NL, eight bytes at a time, and returns the end of what it wrote.
 * The target must have room for twice the range.
 */
export function expandNewlines(source: DataView, start: number, end: number, target: DataView, at: number): number {
  let from = start;
  let to = at;
  while (from + 8 <= end) {
    const low = source.getInt32(from, true);
    const high = source.getInt32(from + 4, true);
    target.setInt32(to, low, true);
    target.setInt32(to + 4, high, true);
    const inLow = newlinesIn(low);
    const inHigh = newlinesIn(high);
    if ((inLow | inHigh) === 0) {
      from += 8;
      to += 8;
    } else {
      const before = inLow === 0 ? 4 + firstMatch(inHigh) : firstMatch(inLow);
      target.setUint16(to + before, (CR << 8) | NL);
      from += before + 1;
      to += before + 2;
    }
  }
  while (from < end) {
    const byte = source.getUint8(from++);
    if (byte === NL) target.setUint8(to++, CR);
    target.setUint8(to++, byte);
  }
  return to;
}
