import type { Checksum } from '../../text/checksums';
import type { Meaning } from './frame';

/** It cannot tell yet. */
export const MORE = 0;
/** No frame begins here. A lower number says so of that many bytes. */
export const STRAY = -1;

/** One way of cutting one direction's bytes. What it answers must not depend on bytes beyond those that it needs. */
export interface Framing {
  /** The most bytes in a row. */
  readonly longest: number;
  /** The length of the frame at `at`, MORE or STRAY. With `isOver` no more is coming. */
  measure(bytes: Buffer, at: number, isOver: boolean): number;
  /** What comes next begins afresh. */
  paused?(): void;
  /** The lengths of the frames that stray bytes are after all, such as one with a bad checksum. */
  explain?(stray: Buffer): readonly number[] | undefined;
  /** It is called for each frame in order. `wasMeasured` is false for what `explain` has found. */
  interpret(bytes: Buffer, start: number, end: number, wasMeasured: boolean): Meaning;
  /** The bytes that a checksum at their end would guard. */
  guarded?(frame: Buffer): Uint8Array | undefined;
}

export const RIGHT: Meaning = { verdict: 'ok' };

/** The checksum ends at `end`. */
export function judge(checksum: Checksum | undefined, bytes: Uint8Array, start: number, end: number): Meaning {
  if (!checksum) return {};
  if (checksum.isRight(bytes, start, end)) return RIGHT;
  const isTooShort = end - start <= checksum.size;
  return { verdict: 'bad', expected: isTooShort ? undefined : checksum.bytesFor(bytes, start, end - checksum.size) };
}
