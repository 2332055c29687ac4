import type { LineEnding, Termios } from '../termios';

const [CR, NL] = [0x0d, 0x0a];
export const LINE_ENDING_BYTES: Record<LineEnding, readonly number[]> = {
  none: [],
  cr: [CR],
  lf: [NL],
  crlf: [CR, NL],
};

/** Replaces what Enter became in one delivery of the discipline. */
export function withLineEnding(delivered: Uint8Array, termios: Termios, ending: LineEnding | undefined): Uint8Array {
  if (!ending) return delivered;
  const replacement = LINE_ENDING_BYTES[ending];
  // A line ends once. A newline within it was quoted with LNEXT, and stays.
  if (termios.icanon) {
    return delivered.at(-1) === NL ? Uint8Array.from([...delivered.subarray(0, -1), ...replacement]) : delivered;
  }
  const enter = termios.icrnl ? NL : CR;
  if (!delivered.includes(enter)) return delivered;
  return Uint8Array.from([...delivered].flatMap((byte) => (byte === enter ? replacement : byte)));
}
