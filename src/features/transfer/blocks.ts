import { Checksum } from '../../text/checksums';

export const [SOH, STX, EOT, ACK, NAK, CAN, PADDING] = [0x01, 0x02, 0x04, 0x06, 0x15, 0x18, 0x1a];
/** A receiver asks with `C` for blocks with a CRC, and with NAK for blocks with a checksum. */
export const WANTS_CRC = 0x43;
/** It is more than a block. */
export const LONGEST_JUDGED = 2048;
export const MOST_TRIES = 10;
export const DEFAULT_TIMEOUT_MS = 10_000;
export const START_TIMEOUTS = 6;

export class TransferError extends Error {}
export const cancelledByOtherSide = () => new TransferError('The other side cancelled the transfer.');

const CRC = new Checksum('crc16-xmodem');

function checkBytes(data: Uint8Array, hasCrc: boolean): Uint8Array {
  if (!hasCrc) return Uint8Array.of(data.reduce((sum, byte) => sum + byte, 0));
  return CRC.bytesFor(data, 0, data.length);
}

/** Padded to 128 bytes, or if it is longer to 1,024. */
export function encodeBlock(number: number, data: Uint8Array, hasCrc: boolean, padding = PADDING): Buffer {
  const padded = Buffer.alloc(data.length > 128 ? 1024 : 128, padding);
  padded.set(data);
  return Buffer.concat([
    Uint8Array.of(padded.length > 128 ? STX : SOH, number, ~number),
    padded,
    checkBytes(padded, hasCrc),
  ]);
}

/** How many bytes follow a block's first. */
export const restLength = (first: number, hasCrc: boolean) => 2 + (first === STX ? 1024 : 128) + (hasCrc ? 2 : 1);

/** Undefined if it is damaged. */
export function decodeBlock(
  first: number,
  rest: Buffer,
  hasCrc: boolean,
): { number: number; data: Buffer } | undefined {
  if (rest.length !== restLength(first, hasCrc) || rest.readUInt8(0) + rest.readUInt8(1) !== 0xff) return undefined;
  const data = rest.subarray(2, hasCrc ? -2 : -1);
  return rest.subarray(2 + data.length).equals(checkBytes(data, hasCrc))
    ? { number: rest.readUInt8(0), data }
    : undefined;
}

/** Whether what follows an EOT could be a block with a damaged start, and so is no message to the user. */
export function mayBeBlock(bytes: Buffer): boolean {
  const [first = 0, second = 0] = bytes;
  // A block's number is followed by its complement. The EOT itself may have been the number 4.
  if (first + second === 0xff || EOT + first === 0xff) return true;
  // NAK is not among these: a command line may echo ours.
  return /[\x01-\x03\x05\x16-\x19\x1c-\x1f]/.test(bytes.toString('latin1'));
}
