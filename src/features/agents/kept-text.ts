import type { Frame } from '../../record';
import { firstWhere } from '../../record/bisect';
import { plainRow } from '../../record/frames/frame';

export const MOST_KEPT = 1024 * 1024;

/** The device's text, a row of the frames view, or lines of our own. */
export interface Part {
  readonly text: string;
  readonly frame?: Frame;
  readonly isOurs?: boolean;
}

/** It has no frame if it is ours. Then it can also be empty, and mark where we have ended a line. */
interface Row {
  readonly start: number;
  readonly end: number;
  readonly frame?: Frame;
}

/** The end of a text that only grows. It knows which frame each of its rows stands for. */
export class KeptText {
  /** Places count from the beginning of the whole text, of which what comes before this one is gone. */
  start = 0;
  isAtLineStart = true;
  private text = '';
  private readonly rows: Row[] = [];

  get end(): number {
    return this.start + this.text.length;
  }

  slice(from: number, to = this.end): string {
    return this.text.slice(Math.max(0, from - this.start), Math.max(0, to - this.start));
  }

  /** They cover this range, and more where it would cut a row. `start` is where the first begins. */
  partsBetween(from: number, to: number): { start: number; parts: Part[] } {
    const first = firstWhere(this.rows, ({ end }) => end > from);
    const afterLast = firstWhere(this.rows, ({ start }) => start > to);
    const start = Math.max(this.start, Math.min(from, this.rows[first]?.start ?? from));
    const parts: Part[] = [];
    let at = start;
    for (const row of this.rows.slice(first, afterLast)) {
      parts.push({ text: this.slice(at, row.start) });
      parts.push({ text: this.slice(row.start, row.end), frame: row.frame, isOurs: !row.frame });
      at = row.end;
    }
    parts.push({ text: this.slice(at, to) });
    return { start, parts: parts.filter(({ text, isOurs }) => text !== '' || isOurs) };
  }

  addFrame(frame: Frame): void {
    this.addRow(`${plainRow(frame)}\n`, frame);
  }

  addRow(text: string, frame?: Frame): void {
    if (text === '' && this.end === (this.rows.at(-1)?.end ?? this.start)) return;
    this.rows.push({ start: this.end, end: this.end + text.length, frame });
    this.add(text);
  }

  add(text: string): void {
    this.text += text;
    if (text !== '') this.isAtLineStart = text.endsWith('\n');
    if (this.text.length < 2 * MOST_KEPT) return;
    const wanted = this.end - 1.5 * MOST_KEPT;
    const goneRows = firstWhere(this.rows, ({ start }) => start >= wanted);
    // Half a row could not be masked.
    const start = Math.max(wanted, this.rows.splice(0, goneRows).at(-1)?.end ?? 0);
    this.text = this.slice(start);
    this.start = start;
  }
}
