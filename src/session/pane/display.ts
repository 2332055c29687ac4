import type { LineDiscipline } from '../../discipline';
import { printable } from '../printable';
import { Backlog, type Showable } from './backlog';
import { ErrorMarks } from './error-marks';
import type { Screen } from './screen';

const NEWLINE = 0x0a;

/** The way from the port to the screen, at the screen's pace. */
export class Display {
  private readonly backlog = new Backlog();
  private marks: ErrorMarks | undefined;
  private atLineStart = true;

  constructor(
    private readonly discipline: LineDiscipline,
    private readonly screen: Screen,
  ) {}

  get isBehind(): boolean {
    return this.screen.isBehind || !this.backlog.isEmpty;
  }

  set portMarksErrors(marks: boolean) {
    this.marks = marks ? (this.marks ?? new ErrorMarks()) : undefined;
  }

  add(entry: Showable): void {
    if (this.isBehind) this.backlog.add(entry);
    else this.show(entry);
  }

  catchUp(): void {
    while (!this.screen.isBehind) {
      const skipped = this.backlog.takeSkipped();
      if (skipped > 0) this.showNotice(`Skipped ${skipped.toLocaleString('en')} bytes to keep up. Logs have them all.`);
      const entry = this.backlog.take();
      if (!entry) return;
      this.show(entry);
    }
  }

  /** The discipline's way out: echo, and output that it has processed. */
  toScreen(bytes: Uint8Array): void {
    if (bytes.length > 0) this.atLineStart = bytes.at(-1) === NEWLINE;
    this.screen.write(bytes);
  }

  private show(entry: Showable): void {
    if ('notice' in entry) return this.showNotice(entry.notice);
    for (const part of this.marks?.split(entry.bytes) ?? [entry.bytes]) {
      this.discipline.output('label' in part ? Buffer.from(this.styled(`<${part.label}>`, '7', '27')) : part);
    }
  }

  private showNotice(text: string): void {
    this.screen.cut();
    const line = Buffer.from(
      `${this.atLineStart ? '' : '\r\n'}${this.styled(`[${printable(text)}]`, '0;36', '0')}\r\n`,
    );
    // Through the discipline, which redraws a half-typed line, unless that would hold or discard the notice.
    if (this.discipline.outputHeld || this.discipline.termios.flusho) this.toScreen(line);
    else this.discipline.output(line);
  }

  private styled(text: string, on: string, off: string): string {
    // OLCUC would turn the `m` of a colour into `M`, which deletes lines.
    return this.discipline.termios.olcuc ? text : `\x1b[${on}m${text}\x1b[${off}m`;
  }
}
