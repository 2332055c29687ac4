import type { RowContent, Run } from './row';
import { restyled, styleEnd, type Style } from './style';

/** A longer line is handed over in parts. */
export const LONGEST_LINE = 4096;
const LF = 0x0a;
const CR = 0x0d;
const ESC = 0x1b;
const PRINTABLE = /[\t -~\xa0-\uffff]+/y;
const NO_RUNS: Run[] = [];

export function printableEnd(text: string, start: number): number {
  PRINTABLE.lastIndex = start;
  return PRINTABLE.test(text) ? PRINTABLE.lastIndex : start;
}

/**
 * What finished a line: LF or CR LF; CR, with other text written over it; the cursor's move to another row; its length,
 * or a shell's wrap; or the reader, with `cut`.
 */
export type Ending = 'lf' | 'crlf' | 'cr' | 'move' | 'length' | 'cut';

export interface TextLine extends RowContent {
  /** When its first character that is still visible came, or else its end. */
  readonly time: number;
  /** Absent while it is unfinished. */
  readonly ending: Ending | undefined;
  /** Whether it is more than text added to its end. */
  readonly isEdited: boolean;
  /** It goes on from a part that ended by its length. */
  readonly isContinued: boolean;
}

/**
 * The whole lines of one slice, cut once for all its readers. These are the lines from the slice's first line end on,
 * for as long as they have only text and colours. Each reader finishes the line that spans two slices by itself, since
 * each has its own reasons to end that early.
 */
export class SharedCut {
  /** This is the part of the slice that the lines take up. */
  text = '';
  readonly lines: TextLine[] = [];
  /** For each line, the style at its end. */
  readonly styles: Style[] = [];
  private styleBefore: Style | undefined;

  /** Returns whether its lines are those of this text from `start` on. A reader can have decoded the slice differently. */
  cut(text: string, start: number, style: Style, time: number): boolean {
    if (this.styleBefore !== undefined)
      return style === this.styleBefore && text.slice(start, start + this.text.length) === this.text;
    this.styleBefore = style;
    this.text = text.slice(start, this.cutLines(text, start, style, time));
    return true;
  }

  private cutLines(source: string, start: number, styleBefore: Style, time: number): number {
    let end = start;
    let style = styleBefore;
    let text = '';
    let runs = NO_RUNS;
    for (let at = start; at < source.length;) {
      const from = at;
      const code = source.charCodeAt(at);
      if (code === LF || (code === CR && at + 1 < source.length && source.charCodeAt(at + 1) === LF)) {
        const ending = code === LF ? 'lf' : 'crlf';
        this.lines.push({ text, runs, time, cursor: text.length, ending, isEdited: false, isContinued: false });
        this.styles.push(style);
        at += code === LF ? 1 : 2;
        end = at;
        text = '';
        runs = NO_RUNS;
        continue;
      }
      at = code === ESC ? styleEnd(source, from) : printableEnd(source, from);
      if (at === from || text.length + at - from > LONGEST_LINE) break;
      if (code === ESC) style = restyled(style, source, from + 2, at - 1);
      else {
        if (text === '') runs = [{ at: 0, style }];
        else if (runs[runs.length - 1]?.style !== style) runs.push({ at: text.length, style });
        text += source.slice(from, at);
      }
    }
    return end;
  }
}
