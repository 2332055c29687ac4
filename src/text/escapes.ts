const NAMED: Partial<Record<string, number>> = {
  '0': 0,
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  '\\': 92,
};

/** Text with C's escapes. `\xFF` is that one byte, whatever `encode` would make of the character. */
export function parseEscapes(
  text: string,
  encode: (plain: string) => Uint8Array = (plain) => Buffer.from(plain),
): Buffer {
  const parts = text.split(/(\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\[0-3][0-7]{2}|\\.?)/su);
  return Buffer.concat(
    parts.map((part, index) => {
      if (index % 2 === 0) return encode(part);
      if (part.length === 6) return encode(String.fromCharCode(Number.parseInt(part.slice(2), 16)));
      if (part.length === 4)
        return Uint8Array.of(part[1] === 'x' ? Number.parseInt(part.slice(2), 16) : Number.parseInt(part.slice(1), 8));
      const byte = NAMED[part.slice(1)];
      if (byte !== undefined) return Uint8Array.of(byte);
      const remedy =
        part === '\\x'
          ? 'It needs two hex digits, as in \\x02.'
          : 'Use \\r, \\n, \\t, \\e or \\x02, or \\\\ for a backslash.';
      throw new Error(`"${part}" is not an escape. ${remedy}`);
    }),
  );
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
