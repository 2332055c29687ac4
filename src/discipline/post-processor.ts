import type { Termios } from '../termios/termios';
import { BS, CR, NL, SPACE, TAB, cellsToTabStop, isContinuation, isControl, toUpper } from './bytes';
import { expandNewlines } from './expand-newlines';
import type { ScreenBuffer } from './screen-buffer';

/** Below this length, setting up the word-at-a-time copy costs more than it saves. */
const BULK_THRESHOLD = 64;

/** Applies the output flags to output and echo alike, and counts columns the way Linux does. */
export class PostProcessor {
  /** Blind to wide characters, escape sequences and wrapping, and at a standstill without `opost`. */
  column = 0;
  /** Where the line being typed began. Erasing a tab counts from here. */
  lineStartColumn = 0;

  constructor(
    public termios: Termios,
    private readonly buffer: ScreenBuffer,
  ) {}

  write(bytes: Uint8Array): void {
    const { opost, onlcr, olcuc, ocrnl, onocr, tabdly } = this.termios;
    if (!opost) {
      this.buffer.append(bytes);
      return;
    }
    let done = 0;
    if (bytes.length >= BULK_THRESHOLD && onlcr && !olcuc && !ocrnl && !onocr && tabdly !== 3) {
      // Only newlines change, and each resets the column, so whole lines need no counting.
      done = bytes.lastIndexOf(NL) + 1;
      if (done > 0) this.writeWholeLines(bytes, done);
    }
    while (done < bytes.length) {
      const byte = bytes[done] ?? 0;
      if (isControl(byte)) {
        this.put(byte);
        done++;
      } else {
        let end = done + 1;
        while (end < bytes.length && !isControl(bytes[end] ?? 0)) end++;
        this.writePrintable(bytes, done, end);
        done = end;
      }
    }
  }

  /** The range must hold no control character. */
  writePrintable(bytes: Uint8Array, start: number, end: number): void {
    const { opost, olcuc, iutf8 } = this.termios;
    const { buffer } = this;
    buffer.reserve(end - start);
    const { slab } = buffer;
    const capitalize = opost && olcuc;
    let target = buffer.end;
    let continuations = 0;
    for (let index = start; index < end; index++) {
      let byte = bytes[index] ?? 0;
      if (capitalize) byte = toUpper(byte);
      if (isContinuation(byte)) continuations++;
      slab[target++] = byte;
    }
    buffer.end = target;
    if (opost) this.column += end - start - (iutf8 ? continuations : 0);
  }

  put(byte: number): void {
    const { termios, buffer } = this;
    if (!termios.opost) buffer.push(byte);
    else if (byte === NL) this.putNewline();
    else if (byte === CR) this.putReturn();
    else if (byte === TAB) this.putTab();
    else if (byte === BS) this.backspace();
    else if (isControl(byte)) buffer.push(byte);
    else {
      const shown = termios.olcuc ? toUpper(byte) : byte;
      if (!(termios.iutf8 && isContinuation(shown))) this.column++;
      buffer.push(shown);
    }
  }

  /** Takes one column, whatever the flags say. */
  putVerbatim(byte: number): void {
    this.buffer.push(byte);
    this.column++;
  }

  backspace(): void {
    this.buffer.push(BS);
    this.uncountColumn();
  }

  uncountColumn(): void {
    if (this.column > 0) this.column--;
  }

  /** Goes to the start of the next row, whatever the flags say. */
  newRow(): void {
    this.buffer.push(CR);
    this.buffer.push(NL);
    this.resetColumn();
  }

  private resetColumn(): void {
    this.column = this.lineStartColumn = 0;
  }

  private putNewline(): void {
    if (this.termios.onlcr) {
      this.newRow();
      return;
    }
    if (this.termios.onlret) this.column = 0;
    this.lineStartColumn = this.column;
    this.buffer.push(NL);
  }

  private putReturn(): void {
    const { onocr, ocrnl, onlret } = this.termios;
    if (onocr && this.column === 0) return;
    if (!ocrnl || onlret) this.resetColumn();
    this.buffer.push(ocrnl ? NL : CR);
  }

  private putTab(): void {
    const cells = cellsToTabStop(this.column);
    this.column += cells;
    if (this.termios.tabdly !== 3) this.buffer.push(TAB);
    else for (let cell = 0; cell < cells; cell++) this.buffer.push(SPACE);
  }

  private writeWholeLines(bytes: Uint8Array, length: number): void {
    const { buffer } = this;
    const source = new DataView(bytes.buffer, bytes.byteOffset, length);
    // Ordinary text grows by a few percent, but each step must have room to double.
    buffer.reserve(length + (length >> 3));
    for (let start = 0; start < length;) {
      buffer.reserve(2 * Math.min(length - start, BULK_THRESHOLD));
      const end = Math.min(length, start + ((buffer.slab.length - buffer.end) >> 1));
      buffer.end = expandNewlines(source, start, end, buffer.slabView, buffer.end);
      start = end;
    }
    this.resetColumn();
  }
}
