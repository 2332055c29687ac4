import { printable } from '../../../text/printable';
import { Header } from './header';
import { parseLine } from './parse-line';
import type { Cell } from './row';

const LONGEST_LINE = 1024;
const LONGEST_QUOTE = 200;
/** Several times as many as are plotted. */
const MOST_NAMES = 64;
/** Bounds the harm of stamps that are not milliseconds. */
const LONGEST_BATCH_MS = 10_000;
const SMALLEST_STEP_MS = 0.001;

export type Point = readonly [name: string, time: number, value: number];

export interface Doubts {
  /** The last line, while none has had a value. */
  readonly notUnderstood?: string;
  /** How a line that can be read in two ways was read. */
  readonly doubt?: string;
}

/** Turns finished lines of plain text into points. The times of a series always rise. */
export class PointReader {
  private readonly header = new Header((doubt) => this.tell(doubt));
  private readonly lastTimes = new Map<string, number>();
  private readonly told = new Set<string>();
  private doubts: Doubts | undefined;

  get hasDoubts(): boolean {
    return this.doubts !== undefined;
  }

  read(text: string, time: number): Point[] {
    const line = text.trim();
    if (line === '') return [];
    const points = line.length > LONGEST_LINE ? [] : this.pointsOf(line, time);
    if (this.lastTimes.size === 0) {
      const quote = printable(line.slice(0, LONGEST_QUOTE)) + (line.length > LONGEST_QUOTE ? '…' : '');
      this.doubts = { ...this.doubts, notUnderstood: quote };
    } else if (this.doubts?.notUnderstood) this.doubts = { doubt: this.doubts.doubt };
    return points;
  }

  /** What is new since the last call. */
  takeDoubts(): Doubts {
    const { doubts = {} } = this;
    this.doubts = undefined;
    return doubts;
  }

  /** For when the plot has been cleared. */
  reset(): void {
    this.header.forgetDoubtful();
    this.lastTimes.clear();
    this.told.clear();
    this.doubts = undefined;
  }

  private pointsOf(line: string, time: number): Point[] {
    const row = parseLine(line);
    if (!row?.cells.length) {
      this.header.consider(line);
      return [];
    }
    if (row.doubt) this.tell(row.doubt);
    const names = this.header.namesFor(row, line);
    const timeOf = this.spread(row.cells, time);
    const points: Point[] = [];
    const seen = new Set<string>();
    for (const [index, { name = names[index] ?? `value ${index + 1}`, value, stamp }] of row.cells.entries()) {
      // Of a label that a line repeats, the first counts.
      if (!Number.isFinite(value) || (seen.has(name) && stamp === undefined)) continue;
      seen.add(name);
      points.push([name, this.claimTime(name, timeOf(stamp)), value]);
    }
    return points;
  }

  /** A batch ends at the line's time and keeps the device's spacing, squeezed if it would overlap the batch before. */
  private spread(cells: readonly Cell[], time: number): (stamp: number | undefined) => number {
    const [first, last] = [cells[0], cells.at(-1)?.stamp ?? 0];
    const span = last - (first?.stamp ?? 0);
    if (!(span > 0 && Number.isFinite(span))) return () => time;
    const sinceLast = Math.max(0, time - (this.lastTimes.get(first?.name ?? '') ?? -Infinity));
    const taken = Math.min(span, LONGEST_BATCH_MS, sinceLast * (1 - 1 / cells.length));
    return (stamp = last) => time - taken * Math.min(1, Math.max(0, (last - stamp) / span));
  }

  private claimTime(name: string, wanted: number): number {
    const last = this.lastTimes.get(name);
    const time = last === undefined || wanted > last ? wanted : last + SMALLEST_STEP_MS;
    if (last !== undefined || this.lastTimes.size < MOST_NAMES) this.lastTimes.set(name, time);
    return time;
  }

  private tell(doubt: string): void {
    if (this.told.has(doubt)) return;
    this.told.add(doubt);
    const { doubts } = this;
    this.doubts = { ...doubts, doubt: doubts?.doubt ? `${doubts.doubt} ${doubt}` : doubt };
  }
}
