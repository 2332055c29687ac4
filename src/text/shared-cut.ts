import type { RowContent } from './row';
import type { Style } from './style';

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
 * The first reader of a slice leaves its whole lines here, and the other readers take them as they are. These are the
 * lines from the slice's first line end on, for as long as they have only text and colours. Each reader finishes the
 * line that spans two slices by itself, since each has its own reasons to end that early.
 */
export class SharedCut {
  /** A reader can take the lines only if it has this same text, and this style before it. */
  text = '';
  styleBefore: Style | undefined;
  readonly lines: TextLine[] = [];
  /** For each line, the style at its end. */
  readonly styles: Style[] = [];

  fits(text: string, start: number, style: Style): boolean {
    return style === this.styleBefore && text.slice(start, start + this.text.length) === this.text;
  }
}
