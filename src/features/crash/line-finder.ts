import { DecodedLines } from '../../text/decoded-lines';
import { LONGEST_LINE } from '../../text/lines';
import { CRASH } from './addresses';

/** As ESP-IDF prints it on every line. */
const NO_TIME = String.raw`(?!(?<=\()\d{8}\))`;

/** For a crash's words, a hash, or eight hex digits that begin with one of these bytes. */
function soughtIn(regions: readonly number[] | undefined): RegExp {
  const starts = regions?.map((byte) => byte.toString(16).padStart(2, '0')).join('|') ?? String.raw`[\da-f]{2}`;
  return new RegExp(String.raw`${CRASH.source}|SHA256|${NO_TIME}(?:${starts})[\da-f]{6}`, 'gi');
}

export interface FoundLine {
  /** Where it has ended, in the bytes that were just added. */
  readonly end: number;
  /** A character for each byte. */
  readonly raw: string;
  /** As displayed. Several if CR has drawn one over another. */
  texts(encoding: string): string[];
}

/** Finds the lines that may have an address. Other lines cost only that search. */
export class LineFinder {
  private unfinished = '';
  private sought = { regions: undefined as readonly number[] | undefined, expression: soughtIn(undefined) };
  private readonly finished: string[] = [];
  private readonly lines = new DecodedLines({
    finished: ({ text }) => this.finished.push(text),
  });

  /** With the pane's `ocrnl`, CR ends a line too. Without `regions`, any address may be code. */
  *add(bytes: Uint8Array, returnIsNewline: boolean, regions: readonly number[] | undefined): Generator<FoundLine> {
    if (regions !== this.sought.regions) this.sought = { regions, expression: soughtIn(regions) };
    const { expression } = this.sought;
    const added = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    const carried = this.unfinished.length;
    const text = this.unfinished + (returnIsNewline ? added.replaceAll('\r', '\n') : added);
    const finished = text.lastIndexOf('\n') + 1;
    this.unfinished = text.slice(Math.max(finished, text.length - LONGEST_LINE));
    for (let from = 0; from < finished;) {
      expression.lastIndex = from;
      const found = expression.exec(text)?.index ?? finished;
      if (found >= finished) return;
      const [start, end] = [text.lastIndexOf('\n', found) + 1, text.indexOf('\n', found) + 1];
      const raw = text.slice(Math.max(start, end - LONGEST_LINE), end);
      yield { end: end - carried, raw, texts: (encoding) => this.displayed(raw, encoding) };
      from = end;
    }
  }

  cut(): void {
    this.unfinished = '';
  }

  private displayed(raw: string, encoding: string): string[] {
    this.lines.take({ direction: 'received', bytes: Buffer.from(raw, 'latin1'), time: 0, encoding });
    this.lines.settle();
    return this.finished.splice(0);
  }
}
