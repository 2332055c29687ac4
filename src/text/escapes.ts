const NAMED: Partial<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  '"': 34,
  "'": 39,
  '?': 63,
  '\\': 92,
};

/** A run of `\u` is one piece, since JSON and Java write a character above FFFF as two. */
const ESCAPE = /((?:\\u[\da-fA-F]{4})+|\\u\{[\da-fA-F]{1,6}\}|\\U[\da-fA-F]{8}|\\x[\da-fA-F]{2}|\\[0-7]{1,3}|\\.?)/su;

const REMEDIES: Partial<Record<string, string>> = {
  '\\x': 'It needs two hex digits, as in \\x02.',
  '\\u': 'It needs four hex digits, as in \\u00e9.',
  '\\U': 'It needs eight hex digits, as in \\U0001f600.',
};

/** Text with C's escapes. `\xFF` is that one byte, whatever `encode` would make of the character. */
export function parseEscapes(
  text: string,
  encode: (plain: string) => Uint8Array = (plain) => Buffer.from(plain),
): Buffer {
  return Buffer.concat(
    text.split(ESCAPE).map((part, index) => {
      if (index % 2 === 0) return encode(part);
      return /^\\u./i.test(part) ? encode(charactersOf(part)) : Uint8Array.of(byteOf(part));
    }),
  );
}

function charactersOf(escapes: string): string {
  const text = escapes.replace(/\\u\{?([\da-f]+)\}?/gi, (escape, digits: string) => {
    const code = Number.parseInt(digits, 16);
    if (code > 0x10ffff) throw new Error(`"${escape}" is not a character. Unicode ends at 10FFFF.`);
    return String.fromCodePoint(code);
  });
  const half = /\p{Surrogate}/u.exec(text)?.[0].charCodeAt(0).toString(16);
  if (half) throw new Error(`"\\u${half}" is half of a character. Write both halves, as in \\ud83d\\ude00.`);
  return text;
}

function byteOf(escape: string): number {
  const body = escape.slice(1);
  if (/^x./.test(body)) return Number.parseInt(body.slice(1), 16);
  const byte = /^[0-7]/.test(body) ? Number.parseInt(body, 8) : NAMED[body];
  if (byte === undefined) {
    const remedy = REMEDIES[escape] ?? 'Use \\r, \\n, \\t, \\e or \\x02, or \\\\ for a backslash.';
    throw new Error(`"${escape}" is not an escape. ${remedy}`);
  }
  if (byte > 0xff) throw new Error(`"${escape}" is more than a byte. Octal ends at \\377.`);
  return byte;
}

/** Bytes as people write them: `0x1B,0x40`, `1b 40`, `1B40`, `\x1b\x40`, `1b:40`, `{ 0x1b, 0x40 }`. */
export function parseHex(text: string): Buffer {
  const words = text
    .replace(/\\x/gi, ' 0x')
    .split(/[\s,;:{}[\]-]+/)
    .filter(Boolean);
  if (words.length === 0) throw new Error('Type bytes in hex, such as 1B 40.');
  return Buffer.concat(
    words.map((word) => {
      const digits = word.replace(/0x|^\$|h$/gi, '');
      if (!/^[0-9a-f]+$/i.test(digits)) throw new Error(`"${word}" is not hex. Use the digits 0 to 9 and A to F.`);
      if (digits.length > 1 && digits.length % 2 === 1)
        throw new Error(`"${word}" has an odd number of digits. A byte takes two.`);
      return Buffer.from(digits.padStart(2, '0'), 'hex');
    }),
  );
}
