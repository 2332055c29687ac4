/** A whole escape sequence. Global, so for `replace` and `split` only. */
export const ESCAPE_SEQUENCE =
  /((?:\x1b\[|\x9b)[\x20-\x3f]*[\x40-\x7e]|\x1b[P\]X^_][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[\x20-\x2f]*[\x30-\x7e])/g;

export const withoutEscapes = (text: string): string =>
  text.includes('\x1b') || text.includes('\x9b') ? text.replace(ESCAPE_SEQUENCE, '') : text;

export const dim = (text: string): string => (text ? `\x1b[2m${text}\x1b[22m` : '');

export const hexByte = (byte: number): string => byte.toString(16).padStart(2, '0').toUpperCase();
