import { DecodedLines } from './decoded-lines';
import type { Slice } from './traffic';

/** Received bytes as plain text in which `\n` ends a line, less what has been taken from its start. */
export class UnreadText {
  /** Finished lines, which no later byte can change. */
  finished = '';
  private readonly lines: DecodedLines;
  /** What was taken of the unfinished line. If that is redrawn as something else, all of it is new. */
  private taken = '';
  private beginsRedrawn = false;

  constructor() {
    this.lines = new DecodedLines({
      finished: ({ text, ending }) => {
        const line = ending === 'length' ? text : `${text}\n`;
        if (this.taken === '') return void (this.finished += line);
        const isAllTaken = this.taken.startsWith(line);
        this.beginsRedrawn ||= !isAllTaken && this.isNew(line);
        if (!isAllTaken) this.finished += this.withoutTaken(line);
        this.taken = isAllTaken ? this.taken.slice(line.length) : '';
      },
    });
  }

  /** What is on the line now, such as a prompt. */
  get unfinished(): string {
    return this.withoutTaken(this.wholeUnfinished);
  }

  /** Whether the unread text begins with a line that had been taken in part, and was then drawn as something else. */
  get isRedrawn(): boolean {
    return this.beginsRedrawn || (this.finished === '' && this.isNew(this.wholeUnfinished));
  }

  add(slices: readonly Slice[], columns: number): void {
    this.lines.columns = columns;
    for (const slice of slices) this.lines.take(slice);
  }

  /** The line does not go on after this. */
  cut(): void {
    this.lines.interrupt();
  }

  /** So many characters of `finished` and `unfinished` together. */
  take(count: number): void {
    if (count > this.finished.length) {
      const whole = this.wholeUnfinished;
      this.taken = whole.slice(0, whole.length - this.unfinished.length + count - this.finished.length);
    }
    this.finished = this.finished.slice(count);
    this.beginsRedrawn = false;
  }

  /** CR counts as an end at once, since some devices send nothing after it. */
  private get wholeUnfinished(): string {
    const { covered, current, isReturned } = this.lines;
    return `${covered.trim() && `${covered}\n`}${current.text}${isReturned ? '\n' : ''}`;
  }

  private isNew(text: string): boolean {
    return this.taken !== '' && text.trim() !== '' && this.withoutTaken(text) === text;
  }

  private withoutTaken(text: string): string {
    if (text.startsWith(this.taken)) return text.slice(this.taken.length);
    // It was only erased in part, as by Backspace. Finishing a line also takes the spaces from its end.
    const body = text.replace(/\n$/, '');
    if (body !== '' && this.taken.startsWith(body)) return this.taken.endsWith('\n') ? '' : text.slice(body.length);
    return text;
  }
}
