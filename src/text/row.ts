// One row of a terminal with no right margin, in two forms: a quick one for text that only grows, and one for editing.
import { cellWidth } from '../discipline/width';
import { PLAIN, type Style } from './style';

const TAB_STOP = 8;
/** Marks that combine take no cell, so they need a bound of their own. */
const LONGEST_CELL = 16;

/** From this index of the text on, this style. */
export interface Run {
  readonly at: number;
  readonly style: Style;
}

export interface RowContent {
  readonly text: string;
  /** Empty for an empty text. Otherwise the first is at 0. */
  readonly runs: readonly Run[];
  /** When its first character came. */
  readonly time: number | undefined;
  /** As an index of the text. It can lie beyond the end. */
  readonly cursor: number;
}

export type Row = GrowingRow | CellRow;

const cellsOf = (character: string, column: number) =>
  character === '\t' ? TAB_STOP - (column % TAB_STOP) : cellWidth(character.codePointAt(0) ?? 0);

/** The column after `text`, if it is written from `column` on. */
export function columnAfter(text: string, column = 0): number {
  let result = column;
  for (const character of text) result += cellsOf(character, result);
  return result;
}

const NO_RUNS: Run[] = [];

export class GrowingRow implements RowContent {
  text = '';
  runs: Run[] = NO_RUNS;
  time: number | undefined;
  private lastStyle: Style | undefined;
  private lastTime: number | undefined;
  /** Where a later read begins, and when that came. */
  private laterTimes: Map<number, number> | undefined;

  get cursor(): number {
    return this.text.length;
  }

  write(text: string, style: Style, time: number): void {
    const at = this.text.length;
    // Pushing onto an empty array would reserve room for seventeen.
    if (at === 0) this.runs = [{ at, style }];
    else if (style !== this.lastStyle) this.runs.push({ at, style });
    this.lastStyle = style;
    if (at === 0) this.time = time;
    else if (time !== this.lastTime) (this.laterTimes ??= new Map()).set(at, time);
    this.lastTime = time;
    this.text += text;
  }

  /** Writes its text onto `row`, from the first column. */
  onto(row = new CellRow()): CellRow {
    let [at, time, run] = [0, this.time ?? 0, 0];
    row.column = 0;
    for (const character of this.text) {
      if (this.runs[run + 1]?.at === at) run++;
      time = this.laterTimes?.get(at) ?? time;
      row.write(character, this.runs[run]?.style ?? PLAIN, time);
      at += character.length;
    }
    return row;
  }
}

interface Cell {
  /** Empty in the further cells of a wide character or a tab. */
  readonly text: string;
  readonly style: Style;
  /** Absent where nothing has been written. */
  readonly time?: number;
}

const BLANK: Cell = { text: ' ', style: PLAIN };

export class CellRow {
  column = 0;
  private readonly cells: Cell[] = [];

  get width(): number {
    return this.cells.length;
  }

  /** Spaces at its end, from `column` on, are what erasing has left. */
  content(column = this.column): RowContent {
    const { cells } = this;
    let end = cells.length;
    while (end > 0 && cells[end - 1]?.text === ' ' && (end > column || cells[end - 1] === BLANK)) end--;
    let [text, time, cursor] = ['', undefined as number | undefined, 0];
    const runs: Run[] = [];
    for (const [index, cell] of cells.entries()) {
      if (index === end) break;
      if (cell.text && cell.style !== runs.at(-1)?.style) runs.push({ at: text.length, style: cell.style });
      text += cell.text;
      time ??= cell.time;
      if (index < this.column) cursor = text.length;
    }
    return { text, runs, time, cursor: cursor + Math.max(0, this.column - end) };
  }

  write(character: string, style: Style, time: number): void {
    const { cells, column } = this;
    const width = cellsOf(character, column);
    if (width === 0) return this.combine(character);
    this.column += width;
    // Over text, a tab only moves the cursor.
    if (character === '\t' && column < cells.length) return;
    this.erase(column, column + width);
    while (cells.length < column) cells.push(BLANK);
    for (let part = 0; part < width; part++) cells[column + part] = { text: part === 0 ? character : '', style, time };
  }

  erase(from: number, to = Infinity): void {
    this.splitAt(from);
    this.splitAt(to);
    this.cells.fill(BLANK, from, to);
    if (to >= this.width) this.dropBlanksAtEnd();
  }

  insert(count: number, mostCells: number): void {
    if (this.column >= this.width) return;
    this.untabFrom(this.column);
    this.cells.splice(this.column, 0, ...Array<Cell>(Math.max(0, Math.min(count, mostCells - this.width))).fill(BLANK));
  }

  delete(count: number): void {
    this.untabFrom(this.column);
    this.splitAt(this.column + count);
    this.cells.splice(this.column, count);
    this.dropBlanksAtEnd();
  }

  private combine(mark: string): void {
    let at = this.column - 1;
    while (this.cells[at]?.text === '') at--;
    const cell = this.cells[at];
    if (cell && cell.text.length < LONGEST_CELL) this.cells[at] = { ...cell, text: cell.text + mark };
  }

  /** A wide character or a tab that is cut in two becomes spaces. */
  private splitAt(column: number): void {
    const { cells } = this;
    if (cells[column]?.text !== '') return;
    let [start, end] = [column, column];
    while (cells[start]?.text === '') start--;
    while (cells[end]?.text === '') end++;
    cells.fill(BLANK, start, end);
  }

  /** A tab that is shifted would no longer be as wide. */
  private untabFrom(column: number): void {
    this.splitAt(column);
    for (let at = column; at < this.width; at++) {
      if (this.cells[at]?.text !== '\t') continue;
      this.splitAt(at + 1);
      this.cells[at] = BLANK;
    }
  }

  private dropBlanksAtEnd(): void {
    while (this.cells.at(-1) === BLANK) this.cells.pop();
  }
}
