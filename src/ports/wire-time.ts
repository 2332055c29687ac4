import type { Termios } from '../termios';

/** How long bytes take on a wire with these settings. Zero while hung up, when the question has no answer. */
export function wireMilliseconds(byteCount: number, { csize, parenb, cstopb, ospeed }: Termios): number {
  const bitsPerByte = 1 + csize + (parenb ? 1 : 0) + (cstopb ? 2 : 1);
  return ospeed === 0 ? 0 : (byteCount * bitsPerByte * 1000) / ospeed;
}
