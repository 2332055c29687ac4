import { nearest } from '../../termios';
import { parseHex } from '../escapes';
import { CRCS, OTHER_NAMES } from './catalogue';
import { createCrc, type CrcParameters, type Sum } from './crc';

export const BYTE_ORDERS = ['big', 'little'] as const;
export type ByteOrder = (typeof BYTE_ORDERS)[number];

/** As it is written in a profile: a name, or an object with a name or a CRC's parameters. */
export type ChecksumSetting =
  | string
  | (Partial<CrcParameters> & {
      readonly name?: string;
      readonly order?: ByteOrder;
      /** How many bytes it leaves out: at the start, and just before itself. */
      readonly skipFirst?: number;
      readonly skipLast?: number;
    });

const total: Sum = (bytes, start, end) => {
  let sum = 0;
  for (let at = start; at < end; at++) sum += bytes[at] ?? 0;
  return sum;
};
const xor: Sum = (bytes, start, end) => {
  let sum = 0;
  for (let at = start; at < end; at++) sum ^= bytes[at] ?? 0;
  return sum;
};
const SUMS: Readonly<Record<string, readonly [size: number, Sum]>> = {
  sum: [1, (...range) => total(...range) & 0xff],
  sum16: [2, (...range) => total(...range) & 0xffff],
  xor: [1, xor],
  lrc: [1, (...range) => -total(...range) & 0xff],
};

export const CHECKSUM_NAMES = [...Object.keys(SUMS), ...Object.keys(CRCS)];
const bare = (name: string) => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** Case and punctuation do not matter, so `CRC-16/MODBUS` is `crc16-modbus`. */
export function checksumName(written: string): string {
  const name = [...CHECKSUM_NAMES, ...Object.keys(OTHER_NAMES)].find((known) => bare(known) === bare(written));
  if (name !== undefined) return OTHER_NAMES[name] ?? name;
  if (/^crc16(ccitt)?$/.test(bare(written)))
    throw new Error(
      `Several checksums are called "${written}". Try crc16-modbus, crc16-xmodem, crc16-kermit or crc16-ccitt-false.`,
    );
  const guess = nearest(written.toLowerCase(), CHECKSUM_NAMES);
  throw new Error(
    `There is no checksum "${written}". ${guess ? `Did you mean "${guess}"?` : 'Use one such as sum, xor, crc16-modbus or crc32.'}`,
  );
}

export function readNumber(bytes: Uint8Array, at: number, size: number, order: ByteOrder): number {
  let value = 0;
  for (let index = 0; index < size; index++)
    value = value * 256 + (bytes[order === 'big' ? at + index : at + size - 1 - index] ?? 0);
  return value;
}

/** A checksum that stands at the end of what it guards. */
export class Checksum {
  readonly size: number;
  readonly order: ByteOrder;
  private readonly sum: Sum;
  private readonly skipFirst: number;
  private readonly skipLast: number;

  constructor(setting: ChecksumSetting) {
    const {
      name,
      order,
      skipFirst = 0,
      skipLast = 0,
      ...given
    } = typeof setting === 'string' ? { name: setting } : setting;
    const known = name === undefined ? '' : checksumName(name);
    const { width = 8, poly = 0, init = 0, refin = false, refout = refin, xorout = 0 } = CRCS[known] ?? given;
    [this.size, this.sum] = SUMS[known] ?? [
      Math.ceil(width / 8),
      createCrc({ width, poly, init, refin, refout, xorout }),
    ];
    // As it comes out of a shift register.
    this.order = order ?? (refout ? 'little' : 'big');
    this.skipFirst = skipFirst;
    this.skipLast = skipLast;
  }

  /** The bytes that belong at `at`, for a frame that begins at `start`. */
  bytesFor(bytes: Uint8Array, start: number, at: number): Uint8Array {
    const value = this.sum(bytes, start + this.skipFirst, at - this.skipLast);
    const result = Uint8Array.from({ length: this.size }, (_, index) => value >>> (8 * index));
    return this.order === 'big' ? result.reverse() : result;
  }

  isRight(bytes: Uint8Array, start: number, end: number): boolean {
    const at = end - this.size;
    const from = start + this.skipFirst;
    const to = at - this.skipLast;
    return from < to && this.sum(bytes, from, to) === readNumber(bytes, at, this.size, this.order);
  }

  appendTo(bytes: Uint8Array): Buffer {
    if (bytes.length <= this.skipFirst + this.skipLast)
      throw new Error('There are no bytes left for the checksum to cover.');
    return Buffer.concat([bytes, this.bytesFor(bytes, 0, bytes.length)]);
  }
}

export function hexWithChecksum(hex: string, checksum: ChecksumSetting | undefined): Buffer {
  return checksum === undefined ? parseHex(hex) : new Checksum(checksum).appendTo(parseHex(hex));
}
