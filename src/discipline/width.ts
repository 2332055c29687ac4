import { eastAsianWidth } from 'get-east-asian-width';

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/** How many cells the terminal gives a code point. */
export function cellWidth(codePoint: number): number {
  if (codePoint < 0x300) return codePoint >= 0x80 && codePoint < 0xa0 ? 0 : 1;
  return ZERO_WIDTH.test(String.fromCodePoint(codePoint)) ? 0 : eastAsianWidth(codePoint);
}
