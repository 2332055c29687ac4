import type { Lease } from '../../session';
import { ACK, CAN, LONGEST_JUDGED, mayBeBlock, NAK, restLength, SOH, STX, WANTS_CRC } from './blocks';

const LF = 0x0a;
/** Fewer printable bytes may be an answer that was damaged. */
export const SHORTEST_TEXT = 3;

export const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

/** A block that has lost no more than this many bytes to an overrun is still known by its length. */
const MOST_LOST = 16;

/** The lines of text that these bytes begin with, unless they look like a block whose start was damaged or lost. */
export function linesInPlaceOfBlock(bytes: Buffer): Buffer | undefined {
  const hasBlockLength = [SOH, STX].some((first) => Math.abs(bytes.length - restLength(first, true)) <= MOST_LOST);
  const [text = ''] = /^[^\x00-\x06\x0e-\x1a\x1c-\x1f]*\n/.exec(bytes.toString('latin1')) ?? [];
  const lines = bytes.subarray(0, text.length);
  return text === '' || hasBlockLength || mayBeBlock(lines) || mayBeBlock(lines.subarray(1)) ? undefined : lines;
}

/** Gives the console what a receiver prints between its answers, such as a crash, a line at a time. */
export class Messages {
  private line: number[] = [];
  /** A receiver that has died leaves a command line, which echoes our blocks. */
  private isEcho = false;

  constructor(private readonly input: Lease['input']) {}

  add(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.isEcho ||= byte === SOH || byte === STX;
      if (!this.isEcho && byte !== ACK && byte !== NAK && byte !== CAN) this.line.push(byte);
      if (byte === LF || this.line.length >= LONGEST_JUDGED) this.flush();
    }
  }

  /** The receiver has answered, so it is alive. Requests that came late are no text. */
  answered(): void {
    this.isEcho = false;
    if (this.line.every((byte) => byte === WANTS_CRC)) this.line = [];
  }

  flush(): void {
    const { line } = this;
    this.line = [];
    const letters = line.filter((byte) => isPrintable(byte) && byte !== WANTS_CRC).length;
    if (line.at(-1) === LF || letters >= SHORTEST_TEXT) this.input.handBack(Uint8Array.from(line));
  }
}
