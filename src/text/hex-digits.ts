import { hexByte } from './sequences';

/** For each byte, its two digits and two spaces as one little-endian word. */
export const DIGITS = Uint32Array.from({ length: 256 }, (_, byte) => Buffer.from(`${hexByte(byte)}  `).readUInt32LE());
