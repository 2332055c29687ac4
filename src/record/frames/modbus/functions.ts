// From the Modbus Application Protocol Specification. Offsets and lengths count from the unit, and leave out the checksum.
import { phrase, type Phrase } from '../row-writer';

/** So many bytes, and as many more as the last of them says if it is `counted`. */
export interface Shape {
  readonly head: number;
  readonly isCounted: boolean;
}

export interface ModbusFunction {
  readonly name: Phrase;
  readonly request: Shape;
  readonly answer: Shape;
}

const fixed = (head: number): Shape => ({ head, isCounted: false });
const counted = (head: number): Shape => ({ head, isCounted: true });

const BY_CODE: Record<number, readonly [string, Shape, Shape]> = {
  1: ['read coils', fixed(6), counted(3)],
  2: ['read discrete inputs', fixed(6), counted(3)],
  3: ['read holding registers', fixed(6), counted(3)],
  4: ['read input registers', fixed(6), counted(3)],
  5: ['write single coil', fixed(6), fixed(6)],
  6: ['write single register', fixed(6), fixed(6)],
  7: ['read exception status', fixed(2), fixed(3)],
  8: ['diagnostics', fixed(6), fixed(6)],
  11: ['get comm event counter', fixed(2), fixed(6)],
  12: ['get comm event log', fixed(2), counted(3)],
  15: ['write multiple coils', counted(7), fixed(6)],
  16: ['write multiple registers', counted(7), fixed(6)],
  17: ['report server id', fixed(2), counted(3)],
  20: ['read file record', counted(3), counted(3)],
  21: ['write file record', counted(3), counted(3)],
  22: ['mask write register', fixed(8), fixed(8)],
  23: ['read and write multiple registers', counted(11), counted(3)],
  24: ['read FIFO queue', fixed(4), counted(4)],
};

export const FUNCTIONS = Array.from({ length: 128 }, (_, code): ModbusFunction | undefined => {
  const [name, request, answer] = BY_CODE[code] ?? [];
  return request && answer && { name: phrase(`, ${name ?? ''}`), request, answer };
});

export const EXCEPTION = { flag: 0x80, shape: fixed(3) };
export const EXCEPTIONS: Partial<Record<number, string>> = {
  1: 'illegal function',
  2: 'illegal data address',
  3: 'illegal data value',
  4: 'server device failure',
  5: 'acknowledge',
  6: 'server device busy',
  8: 'memory parity error',
  10: 'gateway path unavailable',
  11: 'gateway target device failed to respond',
};

/** Infinity until its count has come. */
export const lengthOf = ({ head, isCounted }: Shape, bytes: Uint8Array, at: number): number =>
  head + (isCounted ? (bytes[at + head - 1] ?? Infinity) : 0);

export const wordAt = (bytes: Uint8Array, at: number): number => ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);
