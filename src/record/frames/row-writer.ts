import { DIGITS } from '../../text/hex-digits';

const SPACE = 0x20;
const ZERO = 0x30;
/** Room for a batch, and for the longest row after it. */
export const BATCH_CHARACTERS = 64 * 1024;
const CAPACITY = 2 * BATCH_CHARACTERS;

/** Fixed text, made ready to be copied a word at a time. */
export interface Phrase {
  readonly words: Int32Array;
  readonly length: number;
}

export function phrase(text: string): Phrase {
  const padded = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)), 'latin1');
  return {
    words: Int32Array.from({ length: padded.length / 4 }, (_, word) => padded.readInt32LE(4 * word)),
    length: text.length,
  };
}

/** What a word means, by which a writer may colour it. */
export const Tone = { received: 0, sent: 1, good: 2, fault: 3, alarm: 4 } as const;
export type Tone = (typeof Tone)[keyof typeof Tone];

/** Builds rows as bytes, since joining strings would take most of the time. */
export class RowWriter {
  length = 0;
  private readonly page = Buffer.allocUnsafe(CAPACITY);
  private readonly view = new DataView(this.page.buffer, this.page.byteOffset, CAPACITY);

  take(): string {
    const text = this.page.toString('latin1', 0, this.length);
    this.length = 0;
    return text;
  }

  put({ words, length }: Phrase): this {
    const { view, length: at } = this;
    for (let word = 0; word < words.length; word++) view.setInt32(at + 4 * word, words[word] ?? 0, true);
    this.length += length;
    return this;
  }

  /** Plain text has no way to show a tone. */
  putIn(_tone: Tone, words: Phrase): this {
    return this.put(words);
  }

  /** Printable ASCII. */
  text(text: string): this {
    this.length += this.page.write(text, this.length, 'latin1');
    return this;
  }

  /** Up to 99999. Always after a space, and after more to fill `width`. */
  number(value: number, width = 0): this {
    const { page } = this;
    const digits = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : value < 10_000 ? 4 : 5;
    let at = this.length;
    for (let left = Math.max(1, width - digits); left > 0; left--) page[at++] = SPACE;
    this.length = at + digits;
    for (let place = at + digits - 1, rest = value; place >= at; place--) {
      const tens = (rest / 10) | 0;
      page[place] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    return this;
  }

  /** Each word has two spaces after its digits, of which what follows overwrites one or both. */
  hex(bytes: Uint8Array, start: number, end: number): this {
    const { view } = this;
    let at = this.length;
    for (let index = start; index < end; index++, at += 3) view.setUint32(at, DIGITS[bytes[index] ?? 0] ?? 0, true);
    if (end > start) this.length = at - 1;
    return this;
  }
}
