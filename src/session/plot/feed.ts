import { Backlog } from '../backlog';
import { createDecoder } from '../view/encoding';
import type { Traffic } from '../view/renderer';
import { parseLine } from './parse-line';

export const MOST_SERIES = 16;
/** Several seconds of 10,000 lines a second. Beyond it the oldest bytes go unplotted. */
const MOST_WAITING = 4 * 1024 * 1024;
const BATCH_MS = 8;
const LONGEST_LINE = 1024;
/** The lines of one read are spread over the time since the read before, but over no more than this. */
const LONGEST_SPREAD_MS = 100;
const SMALLEST_STEP_MS = 0.001;

export interface Batch {
  /** Times are milliseconds since the epoch, and always rise. */
  readonly series: { readonly name: string; readonly times: number[]; readonly values: number[] }[];
  readonly skippedBytes: number;
  readonly hasTooManySeries: boolean;
}

/** Turns received bytes into points, at the pace at which they are asked for. */
export class PlotFeed {
  /** Whether the last batch left work undone. */
  isBehind = false;
  private readonly waiting = new Backlog<Traffic>(MOST_WAITING);
  private readonly decode: (bytes: Uint8Array) => string;
  private readonly names = new Set<string>();
  /** Undefined within a line whose beginning is missing, or which is too long. */
  private partial: string | undefined = '';
  private lastTime = 0;

  constructor(encoding: string) {
    this.decode = createDecoder(encoding);
  }

  get hasWork(): boolean {
    return this.waiting.entries.length > 0;
  }

  add(traffic: Traffic): void {
    if (traffic.direction === 'received') this.waiting.add(traffic);
  }

  forgetSeries(): void {
    this.names.clear();
  }

  takeBatch(): Batch {
    const series = new Map<string, Batch['series'][number]>();
    const skippedBytes = this.waiting.takeSkipped();
    if (skippedBytes > 0) this.partial = undefined;
    let hasTooManySeries = false;

    for (const deadline = performance.now() + BATCH_MS; this.hasWork && performance.now() < deadline;) {
      for (const [line, time] of this.nextLines()) {
        for (const [name, value] of new Map(parseLine(line))) {
          if (this.names.size < MOST_SERIES) this.names.add(name);
          if (!this.names.has(name)) {
            hasTooManySeries = true;
            continue;
          }
          const points = series.get(name) ?? { name, times: [], values: [] };
          series.set(name, points);
          points.times.push(time);
          points.values.push(value);
        }
      }
    }
    this.isBehind = this.hasWork;
    return { series: [...series.values()], skippedBytes, hasTooManySeries };
  }

  private nextLines(): [line: string, time: number][] {
    const traffic = this.waiting.take();
    if (!traffic) return [];
    const [first = '', ...rest] = this.decode(traffic.bytes).split(/[\r\n]+/);
    const pieces = [this.partial === undefined ? undefined : this.partial + first, ...rest].map((piece) =>
      piece !== undefined && piece.length <= LONGEST_LINE ? piece : undefined,
    );
    this.partial = pieces.pop();

    const lines = pieces.filter((line): line is string => Boolean(line));
    const from = Math.max(this.lastTime, traffic.time - (lines.length > 1 ? LONGEST_SPREAD_MS : 0));
    const step = (traffic.time - from) / lines.length;
    return lines.map((line, index) => [
      line,
      (this.lastTime = Math.max(this.lastTime + SMALLEST_STEP_MS, from + step * (index + 1))),
    ]);
  }
}
