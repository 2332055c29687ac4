import { eastAsianWidth } from 'get-east-asian-width';

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/**
 * VS Code's terminal measures with its Unicode 11 tables. Marks and wide characters that they do not know take one
 * cell there. Each pair is the first and last of a range.
 */
// prettier-ignore
const UNKNOWN_TO_TERMINAL = [
  [0x890, 0x89f], [0x8ca, 0x8d2], [0xb55, 0xb55], [0xc3c, 0xc3c], [0xd81, 0xd81], [0xece, 0xece], [0x180f, 0x180f],
  [0x1abf, 0x1aff], [0x1dfa, 0x1dfa], [0x2630, 0x2637], [0x268a, 0x268f], [0x2ffc, 0x2fff], [0x31bb, 0x31bf],
  [0x31e4, 0x31ef], [0x4dc0, 0x4dff], [0xa82c, 0xa82c], [0x1d300, 0x1d376], [0x1f6d6, 0x1f6df], [0x1f6fb, 0x1f6ff],
  [0x1f7ec, 0x1f90c], [0x1f972, 0x1f972], [0x1f977, 0x1f979], [0x1f9a3, 0x1f9a4], [0x1f9ab, 0x1f9ad],
  [0x1f9cb, 0x1f9cc], [0x1fa74, 0x1fa77], [0x1fa7b, 0x1fa7f], [0x1fa83, 0x1fa8f], [0x1fa96, 0x1faff],
] as const;

/** The few that those tables measure differently from today's Unicode. */
const MEASURED_DIFFERENTLY = new Map([
  [0x1734, 0],
  [0x1f93b, 2],
  [0x1f946, 2],
]);

/** Widths plus one, so that 0 means not yet measured. Text with no line ends is measured a character at a time. */
const cache = new Uint8Array(0x20000);

/** How many cells the terminal gives a code point. */
export function cellWidth(codePoint: number): number {
  if (codePoint < 0x300) return codePoint >= 0x80 && codePoint < 0xa0 ? 0 : 1;
  if (codePoint >= cache.length) return measure(codePoint);
  return (cache[codePoint] ||= measure(codePoint) + 1) - 1;
}

function measure(codePoint: number): number {
  if (UNKNOWN_TO_TERMINAL.some(([first, last]) => codePoint >= first && codePoint <= last)) return 1;
  const width = ZERO_WIDTH.test(String.fromCodePoint(codePoint)) ? 0 : eastAsianWidth(codePoint);
  return MEASURED_DIFFERENTLY.get(codePoint) ?? width;
}
