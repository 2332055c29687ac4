import { columnAfter, type Run } from '../../text/row';
import { PLAIN, type Style } from '../../text/style';

export interface Picture {
  readonly stamp: string;
  readonly text: string;
  readonly runs: readonly Run[];
  /** As an index of the text. */
  readonly cursor: number;
}

export const NOTHING: Picture = { stamp: '', text: '', runs: [], cursor: 0 };
const FAINT: Style = '\x1b[0;2m';

/** Makes the pane's current row show a picture: by adding to it if that will do, and else by drawing it anew. */
export class RowPainter {
  /** What the row shows. */
  drawn = NOTHING;
  /** The terminal's, where that is known. */
  style: Style | undefined = PLAIN;
  private output = '';
  /** The column where the picture begins: past the part before it, in a line that comes in parts. */
  private indent = 0;

  constructor(private readonly columns: () => number) {}

  take(): string {
    const { output } = this;
    this.output = '';
    return output;
  }

  write(text: string, style: Style): void {
    this.output += style === this.style ? text : style + text;
    this.style = style;
  }

  /** What is drawn stays as it is. The next picture goes on from its end, or begins a row. */
  leave(goesOn: boolean): void {
    this.indent = goesOn ? this.placeOf(this.drawn, Infinity) % this.columns() : 0;
    this.drawn = NOTHING;
  }

  draw(picture: Picture, mayRedraw = true): void {
    if (this.drawn !== NOTHING && mayRedraw && !continues(this.drawn, picture)) this.erase();
    if (this.drawn.text === '' && picture.stamp) this.write(picture.stamp, FAINT);
    this.paint(picture, this.drawn.text.length);
    this.drawn = picture.text === '' && picture.cursor === 0 ? NOTHING : picture;
    if (picture.cursor !== picture.text.length) this.placeCursor(picture);
  }

  /** Paints over what one row shows already. */
  retouch(picture: Picture): void {
    this.output += '\x1b[G';
    this.paint(picture, 0);
  }

  private paint({ text, runs }: Picture, from: number): void {
    let index = 0;
    for (const run of runs) {
      const start = Math.max(run.at, from);
      const end = ++index < runs.length ? (runs[index]?.at ?? 0) : text.length;
      if (start < end) this.write(text.slice(start, end), run.style);
    }
  }

  private erase(): void {
    const { drawn } = this;
    const [cursorRow, lastRow] = [this.rowOf(drawn, drawn.cursor), this.rowOf(drawn, drawn.text.length)];
    this.write(
      `${cursorRow > 0 ? `\x1b[${cursorRow}A` : ''}\x1b[${this.indent > 0 ? this.indent + 1 : ''}G${lastRow > 0 ? '\x1b[J' : '\x1b[K'}`,
      PLAIN,
    );
    this.drawn = NOTHING;
  }

  private placeCursor(picture: Picture): void {
    const { text, cursor } = picture;
    const up = this.rowOf(picture, text.length) - this.rowOf(picture, cursor);
    if (cursor > text.length) this.output += `\x1b[${cursor - text.length}C`;
    else this.output += `${up > 0 ? `\x1b[${up}A` : ''}\x1b[${(this.placeOf(picture, cursor) % this.columns()) + 1}G`;
  }

  /** At the end of a full row, the cursor has not wrapped yet. */
  private rowOf(picture: Picture, index: number): number {
    const place = this.placeOf(picture, index) - Number(index >= picture.text.length);
    return Math.floor(Math.max(0, place) / this.columns());
  }

  private placeOf({ stamp, text }: Picture, index: number): number {
    return columnAfter(text.slice(0, index), this.indent + stamp.length);
  }
}

function continues(drawn: Picture, next: Picture): boolean {
  const end = drawn.text.length;
  if (drawn.cursor !== end || drawn.stamp !== next.stamp || !next.text.startsWith(drawn.text)) return false;
  const [before, after] = [drawn, next].map(({ runs }) => runs.filter(({ at }) => at < end)) as [Run[], Run[]];
  return (
    before.length === after.length &&
    before.every(({ at, style }, index) => after[index]?.at === at && after[index].style === style)
  );
}
