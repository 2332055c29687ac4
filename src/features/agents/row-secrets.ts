// The rows of the frames view spell a secret in hex, and can cut it anywhere. So can a change of view, or a line of ours.
import { HEX_COLUMN } from '../../record/frames/frame';
import { encodeText } from '../../text/encoding';
import { secrets } from '../../text/secrets';
import { hexByte } from '../../text/sequences';
import { SLIP, uncobs, unslip } from '../../text/stuffing';
import type { Part } from './kept-text';

const VALUE = /\b[\dA-F]{2}\b|\d+/g;
const COLON = 0x3a;

interface Spelled extends Part {
  readonly isSent: boolean;
  readonly bytes: Buffer;
}

function withBytes(parts: readonly Part[]): Spelled[] {
  return parts.map(({ text, frame, isOurs }, index) => {
    if (isOurs) return { text, isOurs, isSent: false, bytes: Buffer.alloc(0) };
    if (frame) return { text, frame, isSent: frame.direction === 'sent', bytes: frame.bytes };
    // Text gets a line end before a row, which the device need not have sent.
    return { text, isSent: false, bytes: Buffer.from(index < parts.length - 1 ? text.replace(/\n$/, '') : text) };
  });
}

const joined = (parts: readonly Spelled[], isSent: boolean) =>
  Buffer.concat(parts.filter((part) => part.isSent === isSent).map(({ bytes }) => bytes));

/** Text between rows is searched as UTF-8. */
function secretBytes(encodings: Iterable<string>): Buffer[] {
  return [...new Set(['utf8', ...encodings])].flatMap((encoding) =>
    secrets.all.flatMap((secret) => {
      try {
        return [encodeText(secret, encoding)];
      } catch {
        // What cannot be sent is not echoed.
        return [];
      }
    }),
  );
}

/** Returns what gives, for each part of one direction in turn, a 1 for each of its bytes that is in a secret. */
function flagsOf(bytes: Buffer, sought: readonly Buffer[]): (part: Spelled) => Uint8Array {
  const isSecret = new Uint8Array(bytes.length);
  for (const secret of sought)
    for (let at = bytes.indexOf(secret); at >= 0; at = bytes.indexOf(secret, at + 1))
      isSecret.fill(1, at, at + secret.length);
  let end = 0;
  return ({ bytes: { length } }) => {
    end += length;
    return isSecret.subarray(end - length, end);
  };
}

/** Going by its delimiters, since the framing may have changed since. */
function decoded(frame: Buffer): Uint8Array | undefined {
  const mark = frame.at(-1);
  const body = frame.subarray(Number(frame[0] === mark), -1);
  if (mark === SLIP.end) return unslip(body);
  if (mark === 0) return uncobs(body);
  return frame[0] === COLON ? Buffer.from(frame.toString('latin1', 1), 'hex') : undefined;
}

function hasRecodedSecret({ bytes }: Spelled, isSecret: Uint8Array, sought: readonly Buffer[]): boolean {
  const data = decoded(Buffer.from(bytes.map((byte, index) => (isSecret[index] ? 0x2a : byte))));
  return (
    data !== undefined && sought.some((secret) => secret.length <= data.length && Buffer.from(data).includes(secret))
  );
}

function maskPart({ text, frame }: Spelled, isSecret: Uint8Array): string {
  if (!isSecret.includes(1)) return text;
  if (!frame) {
    let at = 0;
    return text.replace(/[^]/gu, (character) => {
      const isMasked = isSecret[at];
      at += Buffer.byteLength(character);
      return isMasked ? '*'.repeat(character.length) : character;
    });
  }
  const hex = Array.from(frame.bytes, (byte, index) => (isSecret[index] ? '**' : hexByte(byte))).join(' ');
  // A summary has the same bytes again: as text, in hex or as numbers.
  const summary = secrets.mask(text.slice(HEX_COLUMN + hex.length));
  return text.slice(0, HEX_COLUMN) + hex + summary.replace(VALUE, ({ length }) => '*'.repeat(length));
}

/** Keeps the length, so that positions in the text hold. */
export function maskRows(given: readonly Part[], encodings: Iterable<string>): string {
  const sought = secretBytes(encodings);
  if (sought.length === 0) return given.map(({ text }) => text).join('');
  const parts = withBytes(given);
  const [received, sent] = [flagsOf(joined(parts, false), sought), flagsOf(joined(parts, true), sought)];
  return parts
    .map((part) => {
      const isSecret = (part.isSent ? sent : received)(part);
      return maskPart(part, part.frame && hasRecodedSecret(part, isSecret, sought) ? isSecret.fill(1) : isSecret);
    })
    .join('');
}

function unfinishedBytes(bytes: Buffer, sought: readonly Buffer[]): number {
  const longest = Math.max(...sought.map(({ length }) => length));
  for (let count = Math.min(longest - 1, bytes.length); count > 0; count--) {
    const end = bytes.subarray(-count);
    if (sought.some((secret) => secret.length > count && end.equals(secret.subarray(0, count)))) return count;
  }
  return 0;
}

/** How many characters at the end may have the start of a secret that is still arriving. Rows count whole. */
export function unfinishedRowsAtEnd(given: readonly Part[], encodings: Iterable<string>): number {
  const sought = secretBytes(encodings);
  if (sought.length === 0) return 0;
  const parts = withBytes(given);
  let [left, held] = [unfinishedBytes(joined(parts, false), sought), 0];
  for (const { text: shown, isSent, bytes, frame } of parts.toReversed()) {
    if (left <= 0) break;
    held += shown.length - (frame ? 0 : bytes.subarray(0, -left).toString().length);
    if (!isSent) left -= bytes.length;
  }
  return held;
}
