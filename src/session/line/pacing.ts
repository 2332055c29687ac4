const [CR, LF] = [0x0d, 0x0a];

/** Milliseconds of silence on the wire after each byte, and after each line. */
export interface Pacing {
  readonly charDelay: number;
  readonly lineDelay: number;
}

export const UNPACED: Pacing = { charDelay: 0, lineDelay: 0 };

/** How much of `bytes` may go at once, and how long to rest after it. A CR with an LF behind it is one line end. */
export function nextPiece(bytes: Uint8Array, { charDelay, lineDelay }: Pacing): { length: number; rest: number } {
  if (charDelay === 0 && lineDelay === 0) return { length: bytes.length, rest: 0 };
  const endsLine = (byte: number, at: number) => byte === LF || (byte === CR && bytes[at + 1] !== LF);
  if (charDelay > 0)
    return { length: Math.min(bytes.length, 1), rest: charDelay + (endsLine(bytes[0] ?? 0, 0) ? lineDelay : 0) };
  // No further than a driver could take in one write.
  const end = bytes.subarray(0, 65536).findIndex(endsLine);
  return end < 0 ? { length: Math.min(bytes.length, 65536), rest: 0 } : { length: end + 1, rest: lineDelay };
}
