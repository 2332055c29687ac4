import { EscapeGuard, SOFT_RESET } from './escape-guard';
import { CellRow, columnAfter, GrowingRow, type Row, type RowContent } from './row';
import { sequenceEnd } from './sequences';
import { LONGEST_LINE, printableEnd, type Ending, type SharedCut, type TextLine } from './shared-cut';
import { PLAIN, restyled, styleEnd, type Style } from './style';

export { LONGEST_LINE, type TextLine };

/** No pane is this wide, so a move that goes further right is meant to find the margin. */
const FURTHEST_MOVE = 500;
/** What a device takes its terminal's width for, until it is told. */
const USUAL_COLUMNS = 80;
const LF = 0x0a;
const FF = 0x0c;
const CR = 0x0d;
const ESC = 0x1b;
const NOT_ASCII = /[^\x00-\x7f]/;
const CSI = /^(?:\x1b\[|\x9b)([\d;]*)([@-~])$/;

/** An `edit` stays within the row. A `move` takes the cursor elsewhere, or acts there. Anything else is `other`. */
export type ControlKind = 'edit' | 'move' | 'other';

export interface LineReader {
  finished?(line: TextLine): void;
  /** New text has been followed by CR, LF or a move. Sooner than `finished`, but it may yet be drawn over. */
  settled?(line: TextLine): void;
  /** Told before it takes effect. Text counts as an edit once its line is edited. Styles are not told. */
  control?(source: string, kind: ControlKind): void;
}

/**
 * Received bytes as the lines that a person sees. The result does not depend on how they were split into reads.
 *
 * Unlike a terminal, it keeps text that CR leaves behind: some devices end their lines so. That text is dropped only
 * if what is written over it turns out to be a redraw, by erasing or by moving the cursor.
 */
export class Lines {
  style: Style = PLAIN;
  /** Of the unfinished line. */
  isEdited = false;
  /** CR has come, and nothing since. */
  isReturned = false;
  /** The pane's. It serves only to recognise a shell's wrap. */
  columns = USUAL_COLUMNS;
  private readonly guard: EscapeGuard;
  private row: Row = new GrowingRow();
  /** What CR has left behind, while `row` is being written over it. */
  private under: Row | undefined;
  private continuation: Row | undefined;
  private savedStyle = PLAIN;
  private hasNews = false;
  /** How many rows below ours the cursor is. NaN if only a restore can bring it back. */
  private rowsAway = 0;
  private isAtMargin = false;
  private saved: { readonly column: number; readonly isOnRow: boolean } | undefined;
  /** A line that was cut must not be followed by an empty one, when its own end comes. */
  private wasCut = false;
  private time = 0;
  private halfCharacterSince: number | undefined;

  constructor(
    public decode: (bytes: Uint8Array) => string,
    private readonly reader: LineReader,
    expectsNoise = true,
  ) {
    this.guard = new EscapeGuard(expectsNoise, () => undefined);
  }

  /** The unfinished line. */
  get current(): TextLine {
    return this.describe(this.row, undefined);
  }

  /** What CR has left behind, while the unfinished line is written over it. It may yet prove a line of its own. */
  get covered(): string {
    return this.under ? contentOf(this.under).text : '';
  }

  get isAway(): boolean {
    return this.rowsAway !== 0 || this.isAtMargin;
  }

  /** Whether the beginning of an escape sequence is waiting for its end. */
  get isUnsettled(): boolean {
    return this.guard.isUnsettled;
  }

  add(bytes: Uint8Array, time: number, shared?: SharedCut): void {
    const text = this.decode(bytes);
    const since = this.halfCharacterSince;
    const endsInHalf = (bytes.at(-1) ?? 0) >= 0x80 && !NOT_ASCII.test(text.slice(-1));
    this.halfCharacterSince = text === '' ? (since ?? (endsInHalf ? time : undefined)) : endsInHalf ? time : undefined;
    const [first = ''] = since === undefined ? '' : text;
    if (since !== undefined) this.read(this.guard.filter(first), since);
    const rest = text.slice(first.length);
    this.read(this.guard.filterAny(rest), time, shared);
  }

  /** Takes a sequence that never ended for text. */
  settle(): void {
    this.read(this.guard.settle(), this.time);
  }

  /** Finishes the line as it stands, if it has any text. */
  cut(): void {
    if (this.finishIfWritten('cut')) this.wasCut = true;
  }

  private read(text: string, time: number, shared?: SharedCut): void {
    this.time = time;
    let plainLines = shared;
    for (let at = 0; at < text.length;) {
      const start = at;
      const code = text.charCodeAt(at);
      const isPair = code === CR && at + 1 < text.length && text.charCodeAt(at + 1) === LF;
      if (isPair || (code >= LF && code <= FF)) {
        this.endLine(isPair || this.isReturned ? 'crlf' : 'lf');
        at += isPair ? 2 : 1;
        if (plainLines) at = this.takePlainLines(plainLines, text, at);
        plainLines = undefined;
        continue;
      }
      if (code === ESC) at = styleEnd(text, start);
      if (at > start) {
        this.style = restyled(this.style, text, start + 2, at - 1);
        continue;
      }
      at = printableEnd(text, start);
      if (at > start) this.write(text.slice(start, at));
      else {
        at = sequenceEnd(text, start);
        this.obey(text.slice(start, at));
      }
    }
  }

  /** Returns where they end. */
  private takePlainLines(shared: SharedCut, text: string, start: number): number {
    if (!shared.cut(text, start, this.style, this.time)) return start;
    let index = 0;
    for (const line of shared.lines) {
      this.style = shared.styles[index++] ?? PLAIN;
      if (line.text !== '') this.reader.settled?.(line);
      this.reader.finished?.(line);
    }
    return start + shared.text.length;
  }

  private write(text: string): void {
    if (this.rowsAway !== 0) this.finishIfWritten('move');
    if (this.isReturned) this.finishIfWrapped();
    if (this.isReturned) {
      this.under = this.row;
      this.row = new GrowingRow();
      this.isReturned = false;
    }
    this.isAtMargin = this.wasCut = false;
    if (!this.isEdited && this.row instanceof GrowingRow && this.row.text.length + text.length <= LONGEST_LINE) {
      this.hasNews = true;
      return this.row.write(text, this.style, this.time);
    }
    for (let at = 0; at < text.length;) {
      const { row } = this;
      const room = LONGEST_LINE - (row instanceof GrowingRow ? row.text.length : row.column);
      if (room <= 0) {
        this.finish('length');
        continue;
      }
      const most = row instanceof GrowingRow ? room : 1;
      const isPairCut = (text.codePointAt(at + most - 1) ?? 0) > 0xffff;
      const part = text.slice(at, at + most + Number(isPairCut));
      at += part.length;
      if (this.isEdited) this.reader.control?.(part, 'edit');
      row.write(part, this.style, this.time);
      this.hasNews = true;
    }
  }

  private obey(source: string): void {
    const [, parameters = '', final = source] = CSI.exec(source) ?? [];
    const first = Number.parseInt(parameters) || 0;
    const count = first || 1;
    const isCsi = final !== source;
    switch (isCsi ? `CSI ${final}` : source) {
      case '\r':
        return this.carriageReturn();
      case '\b':
      case 'CSI D':
        if (this.isAtMargin) return this.move(source, () => (this.isAtMargin = false));
        // It may only be a typo, on a device that ends its lines with CR.
        if (this.under && !beginsAlike(this.under, this.row)) this.finishUnder();
        return this.edit(source, (row) => (row.column = Math.max(0, row.column - count)));
      case 'CSI C':
      case 'CSI a':
        if (count >= FURTHEST_MOVE) return this.move(source, () => (this.isAtMargin = true));
        return this.edit(source, (row) => (row.column = reachable(row, row.column + count)));
      case 'CSI G':
      case 'CSI `':
        if (count >= FURTHEST_MOVE) return this.move(source, () => (this.isAtMargin = true));
        return this.edit(source, (row) => (row.column = reachable(row, count - 1)));
      case 'CSI J':
        if (first === 0) return this.eraseToRight(source);
        return this.move(source, () => first !== 3 && this.finishIfWritten('move'));
      case 'CSI K':
        if (first === 0) return this.eraseToRight(source);
        return this.change(source, (row) => row.erase(0, first === 1 ? row.column + 1 : Infinity));
      case 'CSI X':
        return this.change(source, (row) => row.erase(row.column, row.column + count));
      case 'CSI P':
        return this.change(source, (row) => row.delete(count));
      case 'CSI @':
        return this.change(source, (row) => row.insert(Math.min(count, FURTHEST_MOVE), LONGEST_LINE));
      case 'CSI A':
      case '\x1bM':
        return this.leave(source, -count);
      case 'CSI B':
      case '\x1bD':
        return this.leave(source, count);
      case '\x1bE':
        return this.endLine('crlf');
      case 'CSI s':
      case '\x1b7':
        this.savedStyle = this.style;
        this.saved = { column: this.column, isOnRow: this.rowsAway === 0 };
        return this.reader.control?.(source, 'move');
      case 'CSI u':
      case '\x1b8':
        this.restore(source);
        return void (this.style = this.savedStyle);
      case '\x1bc':
        this.leave(source, Number.NaN);
        return void (this.style = PLAIN);
      case SOFT_RESET:
        this.reader.control?.(source, 'other');
        return void (this.style = PLAIN);
      case 'CSI m':
        return void (this.style = restyled(this.style, parameters));
      default:
        if (isCsi && 'EFHLMSTdefr'.includes(final)) return this.leave(source, Number.NaN);
        return this.reader.control?.(source, 'other');
    }
  }

  private get column(): number {
    if (this.isReturned) return 0;
    return this.row instanceof CellRow ? this.row.column : columnAfter(this.row.text);
  }

  private carriageReturn(): void {
    if (this.rowsAway !== 0) return this.leave('\r', Number.NaN);
    this.tellEdit('\r');
    this.finishUnder();
    this.tellSettled();
    this.isReturned = true;
    this.resetIfBlank();
  }

  private eraseToRight(source: string): void {
    const { row, under } = this;
    if (row instanceof GrowingRow && !this.isReturned && this.rowsAway === 0) {
      // With nothing to erase it shows a redraw only if the text begins as before, as a prompt does.
      const isRedraw = under && (contentOf(under).text.length > row.text.length || beginsAlike(under, row));
      if (!isRedraw) return this.reader.control?.(source, this.isEdited ? 'edit' : 'move');
    }
    this.change(source, (cells) => cells.erase(cells.column));
  }

  /** For what changes the row that the cursor is on, whichever that is. */
  private change(source: string, apply: (row: CellRow) => void): void {
    if (this.rowsAway === 0) this.edit(source, apply);
    else this.move(source, () => this.finishIfWritten('move'));
  }

  private edit(source: string, apply: (row: CellRow) => unknown): void {
    if (this.rowsAway !== 0) return this.leave(source, Number.NaN);
    this.tellEdit(source);
    const row = this.cells();
    if (this.isReturned) row.column = 0;
    this.isReturned = false;
    apply(row);
    this.resetIfBlank();
  }

  private tellEdit(source: string): void {
    this.reader.control?.(source, 'edit');
    this.isEdited = true;
    this.isAtMargin = false;
  }

  /** The row as a terminal has it. */
  private cells(): CellRow {
    const { row, under } = this;
    this.under = undefined;
    this.row = row instanceof CellRow ? row : row.onto(under instanceof GrowingRow ? under.onto() : under);
    if (this.continuation === (under ?? row)) this.continuation = this.row;
    return this.row;
  }

  private resetIfBlank(): void {
    const { row } = this;
    const isBlank = row instanceof CellRow ? row.width === 0 && (this.isReturned || row.column === 0) : row.text === '';
    if (!isBlank) return;
    this.row = new GrowingRow();
    this.isEdited = false;
    this.isReturned = false;
  }

  private move(source: string, apply: () => unknown): void {
    this.reader.control?.(source, 'move');
    apply();
  }

  /** The line is finished only when something is written elsewhere, since the cursor may come back. */
  private leave(source: string, rows: number): void {
    this.move(source, () => (this.rowsAway += rows));
    this.tellSettled();
  }

  private restore(source: string): void {
    const { saved } = this;
    if (!saved?.isOnRow) return this.leave(source, Number.NaN);
    if (!this.isAway) return this.edit(source, (row) => (row.column = saved.column));
    this.reader.control?.(source, 'move');
    this.rowsAway = 0;
    this.isAtMargin = false;
  }

  private endLine(ending: 'lf' | 'crlf'): void {
    if (this.rowsAway !== 0) this.finishIfWritten('move');
    if (this.wasCut && contentOf(this.row).text === '') {
      this.reader.control?.(ending === 'lf' ? '\n' : '\r\n', 'move');
      this.startRow();
    } else this.finish(ending);
    this.wasCut = false;
  }

  private finishIfWritten(ending: Ending): boolean {
    this.finishUnder();
    const isWritten = contentOf(this.row).text !== '';
    if (isWritten) this.finish(ending);
    else this.startRow();
    return isWritten;
  }

  private finish(ending: Ending): void {
    this.finishUnder();
    const line = this.describe(this.row, ending);
    if (this.hasNews) this.reader.settled?.(line);
    this.reader.finished?.(line);
    this.startRow();
    if (ending === 'length') this.continuation = this.row;
  }

  /** At the end of a full row, readline gets to the next with a space and CR. */
  private finishIfWrapped(): void {
    const { text, cursor } = contentOf(this.row);
    const hasSpace = this.row instanceof CellRow ? cursor > text.length : text.endsWith(' ');
    const width = (this.row instanceof CellRow ? this.row.column : columnAfter(text)) - 1;
    if (!hasSpace || (width !== this.columns && width !== USUAL_COLUMNS) || text.trim() === '') return;
    this.cells().erase(width);
    this.finish('length');
  }

  private finishUnder(): void {
    const { under } = this;
    if (!under) return;
    const [old, text] = [contentOf(under).text.trimEnd(), contentOf(this.row).text];
    // Spaces are the oldest way to erase.
    if (text.trim() === '' && text.length >= old.length) this.cells().column = 0;
    else if (old !== '') this.reader.finished?.(this.describe(under, 'cr'));
    this.under = undefined;
  }

  private tellSettled(): void {
    if (this.hasNews) this.reader.settled?.(this.current);
    this.hasNews = false;
  }

  private startRow(): void {
    this.row = new GrowingRow();
    this.saved = undefined;
    this.rowsAway = 0;
    this.isReturned = this.isEdited = this.hasNews = this.isAtMargin = false;
  }

  private describe(row: Row, ending: Ending | undefined): TextLine {
    const { text, runs, time, cursor } =
      row instanceof CellRow ? row.content(ending && ending !== 'length' ? 0 : undefined) : row;
    return {
      text,
      runs,
      time: time ?? this.time,
      cursor,
      ending,
      isEdited: this.isEdited,
      isContinued: row === this.continuation,
    };
  }
}

const contentOf = (row: Row): RowContent => (row instanceof CellRow ? row.content(0) : row);

function beginsAlike(one: Row, other: Row): boolean {
  const [first, second] = [contentOf(one).text.slice(0, 2), contentOf(other).text.slice(0, 2)];
  return first.startsWith(second) || second.startsWith(first);
}

/** Bounds the spaces that a few bytes can ask for. */
const reachable = (row: CellRow, column: number) => Math.min(column, Math.max(row.width, FURTHEST_MOVE));
