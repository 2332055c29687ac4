import type { Termios } from '../termios/termios';
import { BytePool } from './byte-pool';
import { BEL, MARK, NL, TAB, code, isContinuation, isControl, isWordByte, utf8Length } from './bytes';
import type { Echo } from './echo';
import type { CursorKey } from './escape-keys';
import { History } from './history';
import type { TypedLine } from './typed-line';
import type { DisciplineOptions } from './types';

export type Deliver = (bytes: Uint8Array, isSecret: boolean) => void;

/** Canonical mode: what each editing key does to the line, and how that is echoed. */
export class LineEditor {
  /** LNEXT was the last key. */
  quotesNext = false;
  /** The lead byte of this character did not fit, so neither may the rest. */
  private isRefusingCharacter = false;
  private readonly pool = new BytePool();
  private readonly history: History | undefined;

  constructor(
    public termios: Termios,
    private readonly line: TypedLine,
    private readonly echo: Echo,
    private readonly deliver: Deliver,
    private readonly options: DisciplineOptions,
  ) {
    this.history = options.history ? new History() : undefined;
  }

  /** How many bytes `insertOrdinary` may take. The last few go one by one, so that a character is not cut. */
  get roomForOrdinary(): number {
    return this.isRefusingCharacter ? 0 : this.line.room - 4;
  }

  insertOrdinary(bytes: Uint8Array, start: number, end: number): void {
    if (this.termios.echo) {
      this.prepareEcho();
      this.echo.printable(bytes, start, end);
    }
    this.line.append(bytes, start, end);
  }

  insert(byte: number): void {
    if (this.options.bell && this.refuse(byte)) {
      this.line.refusedBytes++;
      return;
    }
    if (this.termios.echo) {
      this.prepareEcho();
      this.echo.character(byte);
    }
    this.store(byte);
    if (this.line.room < 0) this.line.truncate(this.line.length + this.line.room);
  }

  erase(key: number): void {
    const start = this.line.lastCharacterStart();
    if (start < 0) return;
    const { echo, echoe, echoprt } = this.termios;
    if (echo && !echoe && !echoprt) {
      this.echo.character(key);
      this.line.truncate(start);
    } else this.eraseFrom(start);
    this.closeErasedIfEmpty();
  }

  eraseWord(): void {
    const { line } = this;
    if (line.length === 0) return;
    let isInWord = false;
    for (let start = line.lastCharacterStart(); start >= 0; start = line.lastCharacterStart()) {
      if (isWordByte(line.at(start))) isInWord = true;
      else if (isInWord) break;
      this.eraseFrom(start);
    }
    this.closeErasedIfEmpty();
  }

  kill(key: number): void {
    const { line } = this;
    const { echo, echoe, echok, echoke } = this.termios;
    this.moveToEnd();
    if (line.length === 0) return;
    if (echo && echoe && echok && echoke) {
      this.eraseAll();
      return;
    }
    line.truncate(0);
    if (echo) {
      this.closeErased();
      this.echo.character(key);
      if (echok) this.echo.plain(NL);
    }
    this.echo.endLine();
  }

  quoteNext(): void {
    this.quotesNext = true;
    if (!this.termios.echo) return;
    this.closeErased();
    if (!this.termios.echoctl) return;
    if (this.options.redraw && this.line.length === 0) this.echo.beginLine();
    this.echo.placeholder();
  }

  reprint(key: number): void {
    this.afterLine(() => {
      this.echo.character(key);
      this.echo.plain(NL);
      if (this.options.redraw) this.echo.beginLine();
      this.echoWholeLine();
    });
  }

  /** Prints a line of our own below the typed one, and the typed one again below that. */
  interject(text: string): void {
    this.afterLine(() => {
      this.echo.message(text);
      this.showLineAgain();
    });
  }

  /** Echoes a key that is not stored, and the typed line again on the next row. */
  acknowledge(key: number): void {
    this.afterLine(() => {
      this.echo.character(key);
      this.echo.newRow();
      this.showLineAgain();
    });
  }

  pressCursorKey(key: CursorKey): void {
    const { line } = this;
    if (key === 'left') this.moveBackTo(Math.max(0, line.lastCharacterStart()));
    else if (key === 'wordLeft') this.moveBackTo(line.lastWordStart());
    else if (key === 'home') this.moveBackTo(0);
    else if (key === 'right') this.moveAhead(line.nextCharacterLength());
    else if (key === 'wordRight') this.moveAhead(line.nextWordLength());
    else if (key === 'end') this.moveToEnd();
    else line.deleteAhead(key === 'delete' ? line.nextCharacterLength() : line.nextWordLength());
  }

  moveToEnd(): void {
    this.moveAhead(this.line.tailLength);
  }

  recall(direction: 'up' | 'down'): void {
    const { line, history } = this;
    // At a password prompt, an unseen line would be sent in place of the password.
    if (!history || !this.termios.echo || line.isSecret) return;
    const recalled = direction === 'up' ? history.older(Uint8Array.of(...line.bytes, ...line.tail)) : history.newer();
    if (!recalled) return;
    line.deleteAhead(line.tailLength);
    this.eraseAll();
    line.truncate(0);
    if (recalled.length === 0) return;
    this.prepareEcho();
    line.append(recalled, 0, recalled.length);
    this.echoWholeLine();
  }

  endWithNewline(): void {
    this.moveToEnd();
    if (this.termios.echo || this.termios.echonl) this.echo.plain(NL);
    this.submit(NL);
  }

  endWithEol(key: number): void {
    this.moveToEnd();
    if (this.termios.echo) {
      if (this.line.length === 0) this.echo.beginLine();
      this.echo.character(key);
    }
    this.submit(key);
  }

  /** EOF submits the line with no terminator. */
  submit(terminator?: number): void {
    const { line } = this;
    this.moveToEnd();
    const textLength = line.length;
    if (terminator !== undefined) this.store(terminator);
    const { isSecret, refusedBytes } = line;
    if (!isSecret && textLength > 0) this.history?.remember(this.pool.copy(line.storage, textLength));
    const bytes = this.pool.copy(line.storage, line.length);
    this.startNewLine();
    this.echo.endLine();
    this.deliver(bytes, isSecret);
    if (refusedBytes > 0) this.options.onLineCut?.(refusedBytes);
  }

  /** Forgets the line. As on Linux, a pending LNEXT outlives it. */
  reset(): void {
    this.startNewLine();
    this.echo.isPrintingErased = false;
  }

  private startNewLine(): void {
    this.line.clear();
    this.isRefusingCharacter = false;
    this.history?.rewind();
  }

  /** To the screen, a move ahead is typing and a move back is erasing. The display draws the tail after either. */
  private moveAhead(count: number): void {
    const { line } = this;
    if (count === 0) return;
    if (this.termios.echo && !line.isSecret) {
      this.prepareEcho();
      for (const byte of line.tail.subarray(0, count)) this.echo.character(byte);
    }
    line.moveCursorTo(line.length + count);
  }

  private moveBackTo(index: number): void {
    const { line } = this;
    while (line.length > index) {
      const start = Math.max(index, line.lastCharacterStart());
      if (this.termios.echo && !line.isSecret) {
        this.rubOut(start);
        // The screen may have more than the line, such as what `echoprt` printed.
        this.echo.needsRepaint = true;
      }
      line.moveCursorTo(start);
    }
  }

  /** Prints after the whole line, and keeps the cursor's place in it. */
  private afterLine(print: () => void): void {
    const cursor = this.line.length;
    this.moveToEnd();
    this.closeErased();
    print();
    this.moveBackTo(cursor);
  }

  private store(byte: number): void {
    if (byte === MARK && this.termios.parmrk) this.line.push(byte);
    this.line.push(byte);
  }

  /** Turns away a byte whose character does not fit, and returns whether it did. */
  private refuse(byte: number): boolean {
    const { iutf8, parmrk, imaxbel } = this.termios;
    if (this.isRefusingCharacter && isContinuation(byte)) return true;
    const size = byte === MARK && parmrk ? 2 : iutf8 ? utf8Length(byte) : 1;
    const isRefused = size > this.line.room;
    this.isRefusingCharacter = isRefused && iutf8 && utf8Length(byte) > 1;
    if (isRefused && imaxbel) this.echo.plain(BEL);
    return isRefused;
  }

  private prepareEcho(): void {
    this.closeErased();
    if (this.line.length === 0) this.echo.beginLine();
  }

  private showLineAgain(): void {
    if (!this.termios.echo || this.line.isSecret || this.line.length === 0) return;
    this.echo.beginLine();
    this.echoWholeLine();
  }

  private echoWholeLine(): void {
    for (const byte of this.line.bytes) this.echo.character(byte);
  }

  private eraseAll(): void {
    for (let start = this.line.lastCharacterStart(); start >= 0; start = this.line.lastCharacterStart()) {
      this.eraseFrom(start);
    }
    this.closeErasedIfEmpty();
  }

  /** Erases the last character, which begins at `start`. */
  private eraseFrom(start: number): void {
    const { echo, echoprt } = this.termios;
    if (echo && echoprt) this.printErased(start);
    else if (echo) this.rubOut(start);
    this.line.truncate(start);
  }

  private rubOut(start: number): void {
    const { line } = this;
    const first = line.at(start);
    if (first === TAB) this.rubOutTab(start);
    else this.echo.rubOut(line.cells(start, isControl(first) ? start + 1 : line.length));
  }

  private rubOutTab(index: number): void {
    const from = this.line.afterTabBefore(index);
    // A tab that `tab3` turned into spaces was measured with one column for every character.
    const isExpanded = this.termios.opost && this.termios.tabdly === 3;
    this.echo.rubOutTab(this.line.cells(from, index, isExpanded ? false : undefined), from === 0);
  }

  private printErased(start: number): void {
    const { line, echo } = this;
    if (!echo.isPrintingErased) echo.plain(code('\\'));
    echo.isPrintingErased = true;
    echo.character(line.at(start));
    for (let index = start + 1; index < line.length; index++) {
      echo.plain(line.at(index));
      // Linux takes a column off for each continuation byte, though it never counted one.
      echo.uncountColumn();
    }
  }

  private closeErased(): void {
    if (this.echo.isPrintingErased) this.echo.plain(code('/'));
    this.echo.isPrintingErased = false;
  }

  private closeErasedIfEmpty(): void {
    if (this.line.length === 0 && this.termios.echo) this.closeErased();
  }
}
