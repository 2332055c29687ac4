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
  if (encoding === 'utf8') {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    return (bytes) => decoder.decode(bytes, { stream: true });
  }
  const decoder = iconv().getDecoder(encoding);
  return (bytes) => decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}
