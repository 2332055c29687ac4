import { createDecoder } from './encoding';
import { Lines, type LineReader } from './lines';
import type { Slice } from './traffic';

/** Lines that follow the encoding of the slices which they are given. */
export class DecodedLines extends Lines {
  /** This is the pane's `ocrnl`, with which a bare CR ends a line too. */
  returnIsNewline = false;
  private encoding = 'utf8';

  constructor(reader: LineReader) {
    super(() => '', reader);
    this.restartDecoding();
  }

  take({ bytes, time, encoding = 'utf8', cut }: Slice): void {
    if (encoding !== this.encoding) {
      this.encoding = encoding;
      this.restartDecoding();
    }
    this.add(bytes, time, cut);
  }

  /** After a boundary no line, escape sequence or character goes on. */
  interrupt(): void {
    this.settle();
    this.cut();
    this.restartDecoding();
  }

  private restartDecoding(): void {
    const decode = createDecoder(this.encoding);
    this.decode = (bytes) => (this.returnIsNewline ? decode(bytes).replaceAll('\r', '\n') : decode(bytes));
  }
}
