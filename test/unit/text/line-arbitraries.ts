import fc from 'fast-check';

const count = fc.constantFrom('', '0', '1', '2', '3', '7');
const csi = (parameters: fc.Arbitrary<string>, finals: string) =>
  fc.tuple(parameters, fc.constantFrom(...finals)).map(([given, final]) => `\x1b[${given}${final}`);

export const colour = csi(
  fc.constantFrom(
    ...'0 1 2 3 4 5 7 8 9 21 22 23 24 25 27 28 29 31 39 42 49 53 55 92 103 01;32 0;31 1;;4 4:3 4:0'.split(' '),
    ...['', '38;5;1', '38;5;200;1', '48;2;1;2;3', '38;2;0;0;0;4', '38:5:9', '38:2::1:2:3'],
  ),
  'm',
);
export const words = fc.constantFrom('a', 'err', 'or', '> ', ' ', 'é', '通', 'xe\u0301');

/** CR is followed by a move or an erasure, as in a redraw. With text alone, ours keeps the line that it leaves. */
export const editing = fc.oneof(
  fc.constantFrom('\b', '\b \b', '\x1b[J', '\x1b7x\x1b8', '\r\x1b[K', '\r\x1b[2K', '\r\x1b[2C', '\r> \x1b[C'),
  csi(count, 'CDGPX@'),
  csi(fc.constantFrom('', '0', '1', '2'), 'K'),
);

/** Within 200 columns. */
export const row = (...more: fc.Arbitrary<string>[]) =>
  fc
    .array(fc.oneof(words, words, colour, editing, ...more), { maxLength: 20, size: 'max' })
    .map((parts) => parts.join(''));

/** The bytes of a text, cut at these places. */
export function cutUp(text: string, cuts: number[]) {
  const bytes = Buffer.from(text);
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return places.slice(1).map((end, index) => bytes.subarray(places[index], end));
}
