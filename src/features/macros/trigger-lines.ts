import type { Passage } from '../../record';
import type { Head } from '../../session';
import { DecodedLines } from '../../text/decoded-lines';
import { anyLandmark } from '../../text/landmarks';
import { LONGEST_LINE, type TextLine } from '../../text/lines';
import { compileExactPattern, type Pattern } from '../../text/pattern';

const [LF, CR] = [0x0a, 0x0d];
const GROUP = 5;

export interface Hit {
  /** Of the pattern. */
  readonly index: number;
  /** Follows the line until that is finished. */
  readonly line: { text: string; isFinished: boolean };
  /** What a macro that starts now must see of this read. */
  head(): Head;
}

/** Finds the lines that match each of some patterns: as soon as they do, and once however they are redrawn. */
export class TriggerLines {
  private readonly patterns: readonly Pattern[];
  /** Those that are tried on a line together with its end. */
  private readonly needEnd: ReadonlySet<Pattern>;
  private readonly mayMatch: (text: string) => boolean;
  /** A line that has the words of one pattern need not be searched for those of each other. */
  private readonly groups;
  private readonly lines: DecodedLines;
  /** The patterns that this line has matched. */
  private readonly matched = new Set<number>();
  private hitLine: Hit['line'] | undefined;
  private hits: Hit[] = [];
  /** The finished lines of this read, from its first hit on. */
  private following: string[] = [];
  /** The bytes of the unfinished line, which can end within a character, a colour code or CR LF. */
  private tail = Buffer.alloc(0);
  private isInTail = false;

  constructor(sources: readonly string[]) {
    this.patterns = sources.map((source) => compileExactPattern(source));
    this.needEnd = new Set(this.patterns.filter(({ source }) => /\n|\\n/.test(source)));
    this.mayMatch = anyLandmark(this.patterns.map(({ landmarks }) => landmarks));
    const all = this.patterns.map((pattern, index) => ({ pattern, index }));
    this.groups = Array.from({ length: Math.ceil(all.length / GROUP) }, (_, group) => {
      const members = all.slice(GROUP * group, GROUP * (group + 1));
      return { members, mayMatch: anyLandmark(members.map(({ pattern }) => pattern.landmarks)) };
    });
    this.lines = new DecodedLines({
      settled: (line) => this.settle(line),
      finished: ({ ending }) => {
        if (this.matched.size > 0 && (ending === 'lf' || ending === 'crlf')) this.matched.clear();
      },
    });
  }

  /** Without the pane's `returnIsNewline`, what follows a bare CR is the same line drawn again. */
  add(passage: Passage, columns: number, returnIsNewline: boolean): Hit[] {
    const { bytes, direction, time, encoding } = passage;
    this.lines.columns = columns;
    this.lines.returnIsNewline = returnIsNewline;
    const lineStart = bytes.lastIndexOf(LF) + 1;
    const split = lineStart + bytes.subarray(lineStart, -1).lastIndexOf(CR) + 1;
    const goesOn = split === 0 && this.tail.at(-1) !== CR;
    this.tail = Buffer.concat([...(goesOn ? [this.tail] : []), bytes.subarray(split).subarray(-LONGEST_LINE)]).subarray(
      -LONGEST_LINE,
    );
    this.isInTail = false;
    let left = split;
    for (const slice of passage.slices) {
      if (left > 0)
        this.lines.take(left < slice.bytes.length ? { ...slice, bytes: slice.bytes.subarray(0, left) } : slice);
      left -= slice.bytes.length;
    }
    this.isInTail = true;
    this.lines.take({ direction, bytes: bytes.subarray(split), time, encoding });
    // A line that CR has followed has been looked at.
    const { text } = this.lines.current;
    if (text !== '' && !this.lines.isReturned) this.look(text, '');
    const { hits } = this;
    if (hits.length === 0) return hits;
    this.hits = [];
    this.following = [];
    return hits;
  }

  private settle({ text, ending }: TextLine): void {
    // Drawn over with something else, it can match anew: that is how a device with CR alone sends its next line.
    if (!ending && !this.lines.isAway && text.trim() !== '')
      for (const index of this.matched) if (!this.matches(this.patterns[index], text, '\n')) this.matched.delete(index);
    this.look(text, ending === 'length' ? '' : '\n');
  }

  private matches(pattern: Pattern | undefined, line: string, end: string): boolean {
    if (!pattern) return false;
    const text = this.needEnd.has(pattern) ? line + end : line;
    if (pattern.landmarks?.test(text) === false) return false;
    return text === line ? pattern.test(line) : pattern.find(text, 0) !== undefined;
  }

  private look(line: string, end: string): void {
    const text = this.needEnd.size > 0 ? line + end : line;
    if (this.mayMatch(text))
      for (const { mayMatch, members } of this.groups)
        if (mayMatch(text))
          for (const { index, pattern } of members)
            if (!this.matched.has(index) && this.matches(pattern, line, end)) this.addHit(index, pattern, line, end);
    if (this.hitLine) Object.assign(this.hitLine, { text: line, isFinished: end !== '' });
    if (end !== '') this.hitLine = undefined;
    if (this.hits.length > 0 && !this.isInTail) this.following.push(line + end);
  }

  private addHit(index: number, pattern: Pattern, line: string, end: string): void {
    const { following, tail, isInTail } = this;
    const place = following.length;
    const head = (): Head => {
      const matchEnd = pattern.find(this.needEnd.has(pattern) ? line + end : line, 0)?.end ?? 0;
      const text = isInTail ? '' : following.slice(place).join('');
      const lineStart = (whole: string) => (isInTail ? whole.lastIndexOf(line) : 0);
      return {
        text,
        bytes: tail,
        seen: (whole) => (lineStart(whole) < 0 ? whole.length : lineStart(whole) + matchEnd),
      };
    };
    this.matched.add(index);
    this.hits.push({ index, line: (this.hitLine ??= { text: line, isFinished: false }), head });
  }
}
