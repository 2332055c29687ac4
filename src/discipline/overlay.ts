import { NO_BYTES } from './bytes';
import { Cursor } from './cursor';
import type { PostProcessor } from './post-processor';
import type { ScreenBuffer } from './screen-buffer';
import { cellWidth } from './width';

/** An unfinished sequence longer than this is let through, and the typed line waits for its end. */
const LONGEST_FRAGMENT = 1024;

const ERASE_TO_RIGHT = '\x1b[K';
const CLEAR_ROW_AND_GO_UP = `\r${ERASE_TO_RIGHT}\x1b[A`;
const goToColumn = (column: number): string => `\x1b[${column + 1}G`;
const goUp = (rows: number): string => (rows > 0 ? `\x1b[${rows}A` : '');
const goDown = (rows: number): string => (rows > 0 ? `\x1b[${rows}B` : '');
/** Only printing in the last cell makes the next character wrap. */
const refillRow = (columns: number, last: number): string =>
  goToColumn(columns - cellWidth(last)) + String.fromCodePoint(last);

/** Where output had left the cursor when the typed line began. */
interface Anchor {
  column: number;
  textEnd: number;
  countedColumn: number;
  /** The line is on the row below, because it would have covered text. */
  below: boolean;
  /** The character that filled the row, if it was full. */
  lastInRow: number | undefined;
  wraps: number;
  jumps: number;
}

/** Knows where the half-typed line is on the screen, and can take it off again without a trace. */
export class Overlay {
  private readonly cursor = new Cursor();
  private anchor: Anchor | undefined;
  /** How many more rows the tail on the screen takes, and how many of them are below the terminal's cursor. */
  private tail: { rows: number; rowsBelow: number } | undefined;
  private fragment: Uint8Array = NO_BYTES;

  constructor(
    private readonly buffer: ScreenBuffer,
    private readonly processor: PostProcessor,
  ) {
    buffer.observer = (bytes, start, end) => this.cursor.follow(bytes, start, end);
  }

  get isShown(): boolean {
    return this.currentAnchor() !== undefined;
  }

  /** Backspace can neither climb to the row above nor step back correctly from a full one. */
  get reachesMargin(): boolean {
    const anchor = this.currentAnchor();
    const { cursor } = this;
    return anchor !== undefined && (cursor.wraps > anchor.wraps || cursor.column >= cursor.columns);
  }

  get isInLastCell(): boolean {
    this.buffer.updateObserver();
    return this.cursor.column >= this.cursor.columns - 1;
  }

  get isOnBlankRow(): boolean {
    this.buffer.updateObserver();
    return this.cursor.column === 0 && this.cursor.textEnd === 0 && !this.isShown;
  }

  /** Anything drawn now would land inside a character or an escape sequence. */
  get isMidSequence(): boolean {
    this.buffer.updateObserver();
    return this.cursor.unfinished > 0;
  }

  /** Call before the first character of a line is echoed. */
  begin(): void {
    if (this.isShown || this.isMidSequence) return;
    const { cursor } = this;
    const { column, textEnd } = cursor;
    const countedColumn = this.processor.column;
    const lastInRow = column >= cursor.columns ? cursor.lastCodePoint : undefined;
    const below = column < Math.min(textEnd, cursor.columns);
    if (below) {
      this.processor.newRow();
      this.buffer.updateObserver();
    }
    this.anchor = { column, textEnd, countedColumn, below, lastInRow, wraps: cursor.wraps, jumps: cursor.jumps };
  }

  /** Leaves the line where it is, as part of the screen's text. */
  end(): void {
    this.hideTail();
    this.anchor = undefined;
  }

  /** Erases the line, and puts the cursor back where output left it. */
  lift(): void {
    this.hideTail();
    const anchor = this.currentAnchor();
    this.anchor = undefined;
    if (!anchor) return;
    this.buffer.appendText(this.wayBackTo(anchor));
    this.buffer.updateObserver();
    this.cursor.textEnd = anchor.textEnd;
    this.processor.column = anchor.countedColumn;
  }

  /** Draws what follows the cursor in the line. It is hidden before anything else is written, so nothing else knows of it. */
  showTail(startsWide: boolean, draw: () => void): void {
    const { cursor, buffer } = this;
    this.unfollowed(() => {
      const { column, columns, wraps } = cursor;
      draw();
      buffer.updateObserver();
      const rows = cursor.wraps - wraps;
      const startsBelow = rows > 0 && column + (startsWide ? 2 : 1) > columns;
      this.tail = { rows, rowsBelow: startsBelow ? rows - 1 : rows };
      buffer.appendText(goUp(this.tail.rowsBelow) + goToColumn(startsBelow ? 0 : column));
    });
  }

  hideTail(): void {
    const { tail, cursor } = this;
    if (!tail) return;
    this.tail = undefined;
    this.unfollowed(() => {
      const { column, columns, lastCodePoint, lastMarks } = cursor;
      const inRow =
        column < columns ? goToColumn(column) + ERASE_TO_RIGHT : refillRow(columns, lastCodePoint) + lastMarks;
      this.buffer.appendText(goDown(tail.rowsBelow) + CLEAR_ROW_AND_GO_UP.repeat(tail.rows) + inRow);
    });
  }

  /** Keeps back a character or sequence that output has only begun. It would show nothing yet, and echo would break it. */
  withholdFragment(): void {
    this.buffer.updateObserver();
    const { unfinished } = this.cursor;
    if (unfinished === 0 || unfinished > Math.min(LONGEST_FRAGMENT, this.buffer.length)) return;
    this.fragment = this.buffer.takeBack(unfinished);
    this.cursor.forgetUnfinished();
  }

  restoreFragment(): void {
    if (this.fragment.length > 0) this.buffer.append(this.fragment);
    this.dropFragment();
  }

  dropFragment(): void {
    this.fragment = NO_BYTES;
  }

  /** Returns whether the width changed. The terminal does not rewrap the line that holds its cursor. */
  resize(columns: number): boolean {
    if (columns === this.cursor.columns) return false;
    this.buffer.updateObserver();
    this.cursor.resize(columns);
    if (this.anchor) this.anchor.lastInRow = undefined;
    return true;
  }

  private unfollowed(write: () => void): void {
    this.buffer.updateObserver();
    const restoreCursor = this.cursor.save();
    const countedColumn = this.processor.column;
    write();
    this.buffer.updateObserver();
    restoreCursor();
    this.processor.column = countedColumn;
  }

  private currentAnchor(): Anchor | undefined {
    this.buffer.updateObserver();
    return this.anchor?.jumps === this.cursor.jumps ? this.anchor : undefined;
  }

  private wayBackTo({ column, below, lastInRow, wraps }: Anchor): string {
    const { cursor } = this;
    const rows = cursor.wraps - wraps + (below ? 1 : 0);
    if (rows === 0 && cursor.column < cursor.columns) {
      // A relative move stays right even if output moved the cursor in a way that was not followed.
      if (cursor.column > column) return `\x1b[${cursor.column - column}D${ERASE_TO_RIGHT}`;
      return cursor.textEnd > column ? ERASE_TO_RIGHT : '';
    }
    const climb = CLEAR_ROW_AND_GO_UP.repeat(rows);
    if (lastInRow !== undefined) return climb + refillRow(column, lastInRow);
    return climb + goToColumn(column) + (below || column >= cursor.columns ? '' : ERASE_TO_RIGHT);
  }
}
