const TEXT_CONTROLS = [0x07, 0x08, 0x09, 0x0a, 0x0d, 0x1b];
/** A whole UTF-8 character, in a string of bytes. Garbage seldom makes one. */
const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Roughly how many bits a character costs in what devices print. At a rate that is only 8% off, all can be printable. */
const COSTS: readonly (readonly [characters: string, bits: number])[] = [
  [' ', 3],
  ['0123456789.,:\r\netaoinsr', 4.5],
  ['-=dlcmupfghb', 6],
  ['[]_"/$*vwxykABCDEFGINOPRST\x1b;{}', 7],
];
const [UNUSUAL_BITS, MULTIBYTE_BITS, GARBAGE_BITS] = [9, 6, 14];

export interface Score {
  /** The share of bytes that can be text. */
  readonly textShare: number;
  /** Bits a byte: the lower, the more it looks like a device's output. */
  readonly cost: number;
  readonly distinct: number;
}

export function score(bytes: Uint8Array): Score {
  const singles = Buffer.from(bytes).toString('latin1').replace(MULTIBYTE, '');
  let [garbage, bits] = [0, (bytes.length - singles.length) * MULTIBYTE_BITS];
  for (const character of singles) {
    const code = character.charCodeAt(0);
    const isText = (code >= 0x20 && code < 0x7f) || TEXT_CONTROLS.includes(code);
    if (!isText) garbage++;
    bits += isText ? (COSTS.find(([characters]) => characters.includes(character))?.[1] ?? UNUSUAL_BITS) : GARBAGE_BITS;
  }
  const count = Math.max(bytes.length, 1);
  return { textShare: 1 - garbage / count, cost: bits / count, distinct: new Set(bytes).size };
}
