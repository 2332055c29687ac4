import { BEL, BS, CAN, CR, DEL, ESC, NL, SPACE, TAB } from './bytes';
import { cellsToTabStop, code, isContinuation, isDigit, isFinalByte, utf8Length } from './bytes';
import { cellWidth } from './width';

type State = 'text' | 'utf8' | 'escape' | 'intermediate' | 'csi' | 'string' | 'stringEscape';

const REPLACEMENT_CHARACTER = 0xfffd;
const LAST_CODE_POINT = 0x10ffff;
const LARGEST_PARAMETER = 9999;
const FIRST_MARK = 0x300;
const MOST_MARKS = 32;
const SEMICOLON = code(';');

const isPlain = (byte: number) => byte >= SPACE && byte < DEL;

function lastLineEnd(bytes: Uint8Array): number {
  let index = bytes.lastIndexOf(CR);
  while (index >= 0 && bytes[index + 1] !== NL) index = index === 0 ? -1 : bytes.lastIndexOf(CR, index - 1);
  return index;
}

/** Follows the terminal's cursor along its row, by reading what is sent to the screen. */
export class Cursor {
  columns = 80;
  /** Equals `columns` when the row is full and the next character will wrap. */
  column = 0;
  /** The column after the last visible character of this row. */
  textEnd = 0;
  /** Counts moves to the next row by wrapping. Two counts compare only if `jumps` is the same. */
  wraps = 0;
  /** Changes when the cursor leaves its row in any other way. */
  jumps = 0;
  lastCodePoint = SPACE;
  /** The combining marks that followed it. */
  lastMarks = '';
  /** How many of the latest bytes belong to a character or escape sequence that is not complete. */
  unfinished = 0;

  private state: State = 'text';
  private codePoint = 0;
  private missingBytes = 0;
  private parameters: number[] = [];
  private savedColumn = 0;

  follow(bytes: Uint8Array, start: number, end: number): void {
    // Nothing before the last CR LF matters, which spares reading nearly all of a flood.
    const lineEnd = lastLineEnd(bytes.subarray(start, end));
    if (lineEnd >= 0) this.forgetUnfinished();
    let index = start + Math.max(0, lineEnd);
    while (index < end) {
      const byte = bytes[index] ?? 0;
      if (this.unfinished === 0 && isPlain(byte)) {
        index = this.printPlain(bytes, index, end);
        continue;
      }
      this.read(byte);
      this.unfinished = this.state === 'text' ? 0 : this.unfinished + 1;
      index++;
    }
  }

  /** Between two characters: returns a function that puts back all that is known now. */
  save(): () => void {
    const { column, textEnd, wraps, jumps, lastCodePoint, lastMarks } = this;
    return () => {
      Object.assign(this, { column, textEnd, wraps, jumps, lastCodePoint, lastMarks });
      this.forgetUnfinished();
    };
  }

  forgetUnfinished(): void {
    this.state = 'text';
    this.unfinished = 0;
  }

  resize(columns: number): void {
    this.columns = columns;
    this.moveTo(this.column);
  }

  private read(byte: number): void {
    if (this.state === 'text') this.readText(byte);
    else if (this.state === 'utf8') this.readContinuation(byte);
    else if (byte === ESC && this.state === 'string') this.state = 'stringEscape';
    else if (byte === ESC || byte === CAN || byte === NL || byte === CR) {
      // A line ending is taken to end a sequence, so that noise cannot hide the typed line for long.
      this.forgetUnfinished();
      this.readText(byte);
    } else if (this.state === 'string') {
      if (byte === BEL) this.state = 'text';
    } else if (byte < SPACE) return;
    else if (this.state === 'csi') this.readControlSequence(byte);
    else if (byte < 0x30) this.state = 'intermediate';
    else if (this.state === 'intermediate') this.state = 'text';
    else this.readEscape(String.fromCharCode(byte));
  }

  private readText(byte: number): void {
    if (isPlain(byte)) this.print(byte, 1);
    else if (byte === CR) this.column = 0;
    else if (byte >= NL && byte < CR) this.jumpTo(this.column);
    else if (byte === BS) this.moveBy(-1);
    else if (byte === TAB && this.column < this.columns) this.moveBy(cellsToTabStop(this.column));
    else if (byte === ESC) this.state = 'escape';
    else if (byte > DEL) {
      this.missingBytes = utf8Length(byte) - 1;
      this.codePoint = byte & (0x3f >> this.missingBytes);
      if (this.missingBytes > 0) this.state = 'utf8';
      else this.print(REPLACEMENT_CHARACTER, 1);
    }
  }

  private readContinuation(byte: number): void {
    if (!isContinuation(byte)) {
      this.forgetUnfinished();
      this.print(REPLACEMENT_CHARACTER, 1);
      this.readText(byte);
      return;
    }
    this.codePoint = (this.codePoint << 6) | (byte & 0x3f);
    if (--this.missingBytes > 0) return;
    this.state = 'text';
    const codePoint = this.codePoint > LAST_CODE_POINT ? REPLACEMENT_CHARACTER : this.codePoint;
    this.print(codePoint, cellWidth(codePoint));
  }

  private readEscape(final: string): void {
    this.state = 'text';
    if (final === '[') {
      this.state = 'csi';
      this.parameters = [0];
    } else if (']PX^_'.includes(final)) this.state = 'string';
    else if (final === '7') this.savedColumn = this.column;
    else if (final === '8') this.jumpTo(this.savedColumn);
    else if (final === 'D' || final === 'M') this.jumpTo(this.column);
    else if (final === 'E' || final === 'c') this.jumpTo(0);
  }

  private readControlSequence(byte: number): void {
    const { parameters } = this;
    if (isDigit(byte)) parameters.push(Math.min((parameters.pop() ?? 0) * 10 + (byte & 0xf), LARGEST_PARAMETER));
    else if (byte === SEMICOLON && parameters.length < 3) parameters.push(0);
    if (!isFinalByte(byte)) return;
    this.state = 'text';
    const final = String.fromCharCode(byte);
    const [first = 0, second = 0] = parameters;
    if (final === 'C') this.moveBy(first || 1);
    else if (final === 'D') this.moveBy(-(first || 1));
    else if (final === 'G') this.moveTo(first - 1);
    else if (final === 'H' || final === 'f') this.jumpTo(second - 1);
    else if ('ABd'.includes(final)) this.jumpTo(this.column);
    else if ('EF'.includes(final)) this.jumpTo(0);
    else if ('JK'.includes(final) && first === 0) this.textEnd = Math.min(this.textEnd, this.column);
    else if ('JK'.includes(final) && first === 2) this.textEnd = 0;
    else if (final === 's') this.savedColumn = this.column;
    else if (final === 'u') this.jumpTo(this.savedColumn);
  }

  /** As `print` would a whole run of plain characters, in one step up to its last visible one. Returns where it ends. */
  private printPlain(bytes: Uint8Array, start: number, limit: number): number {
    let end = start;
    while (end < limit && isPlain(bytes[end] ?? 0)) end++;
    let visibleEnd = end;
    while (visibleEnd > start && bytes[visibleEnd - 1] === SPACE) visibleEnd--;
    if (visibleEnd > start) {
      const cells = Math.min(this.column, this.columns) + visibleEnd - start;
      const wraps = Math.floor((cells - 1) / this.columns);
      this.wraps += wraps;
      this.column = cells - wraps * this.columns;
      this.textEnd = Math.max(wraps > 0 ? 0 : this.textEnd, this.column);
      this.lastCodePoint = bytes[visibleEnd - 1] ?? SPACE;
      this.lastMarks = '';
    }
    for (let index = visibleEnd; index < end; index++) this.print(SPACE, 1);
    return end;
  }

  private print(codePoint: number, cells: number): void {
    if (cells === 0) {
      if (codePoint >= FIRST_MARK && this.lastMarks.length < MOST_MARKS)
        this.lastMarks += String.fromCodePoint(codePoint);
      return;
    }
    if (this.column + cells > this.columns) {
      this.wraps++;
      this.column = this.textEnd = 0;
    }
    this.column += cells;
    this.lastCodePoint = codePoint;
    this.lastMarks = '';
    if (codePoint !== SPACE) this.textEnd = Math.max(this.textEnd, this.column);
    else if (this.textEnd === this.column) this.textEnd--;
  }

  private moveTo(column: number): void {
    this.column = Math.max(0, Math.min(column, this.columns - 1));
  }

  private moveBy(cells: number): void {
    this.moveTo(Math.min(this.column, this.columns - 1) + cells);
  }

  private jumpTo(column: number): void {
    this.jumps++;
    this.textEnd = 0;
    this.moveTo(column);
  }
}
