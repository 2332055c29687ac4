import { iconv } from './libraries';

export const COMMON_ENCODINGS = [
  'utf8',
  'latin1',
  'cp437',
  'windows1250',
  'windows1251',
  'windows1252',
  'koi8r',
  'gbk',
  'big5',
  'shiftjis',
  'euckr',
];

/** Returns the name as we spell it. */
export function checkEncoding(name: string): string {
  const bare = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  // Lines, escape sequences and control keys all rest on ASCII being itself.
  const probe = '\x1b[0m\r\nAz09';
  if (bare === 'utf8' || (iconv().encodingExists(bare) && iconv().encode(probe, bare).toString('latin1') === probe))
    return bare;
  throw new Error(
    `"${name}" is not an encoding that extends ASCII. Use one such as ${COMMON_ENCODINGS.slice(0, 3).join(', ')} or gbk.`,
  );
}

/** Refuses a character that the encoding lacks: the library would send `?` in its place. */
export function encodeText(text: string, encoding: string): Buffer {
  if (encoding === 'utf8') return Buffer.from(text);
  const bytes = iconv().encode(text, encoding);
  const marks = (within: string) => within.split('?').length;
  if (marks(bytes.toString('latin1')) === marks(text)) return bytes;
  const lacking = Array.from(text).find(
    (character) => character !== '?' && iconv().encode(character, encoding).includes('?'),
  );
  throw new Error(`The encoding ${encoding} has no "${lacking ?? '?'}".`);
}

/** Keeps an incomplete character for the next call. */
export function createDecoder(encoding: string): (bytes: Uint8Array) => string {
  // Not TextDecoder, which is slower when it streams.
  if (encoding === 'utf8') return byWholeCharacters((bytes) => bytes.toString());
  const decoder = iconv().getDecoder(encoding);
  return (bytes) => decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}

/** For UTF-8: gives `decode` no character in parts. */
export function byWholeCharacters(decode: (bytes: Buffer) => string): (bytes: Uint8Array) => string {
  let unfinished = Buffer.alloc(0);
  return (bytes) => {
    const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const all = unfinished.length > 0 ? Buffer.concat([unfinished, view]) : view;
    const end = all.length - unfinishedLength(all);
    if (end < all.length || unfinished.length > 0) unfinished = Buffer.from(all.subarray(end));
    return decode(all.subarray(0, end));
  };
}

function unfinishedLength(bytes: Uint8Array): number {
  for (let length = 1; length <= 3; length++) {
    const byte = bytes.at(-length) ?? 0;
    if (byte < 0x80 || byte > 0xf4) return 0;
    if (byte >= 0xc0) return byte >= 0xc2 && length < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? length : 0;
  }
  return 0;
}
