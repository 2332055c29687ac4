import { Backlog } from '../../session';
import { createDecoder } from '../../text/encoding';
import { Lines } from '../../text/lines';
import type { Traffic } from '../../text/traffic';
import { PointReader, type Remarks } from './parse/point-reader';

export const MOST_SERIES = 16;
/** Several seconds of 10,000 lines a second. Beyond it the oldest bytes go unplotted. */
const MOST_WAITING = 4 * 1024 * 1024;
/** As many as the page keeps, so that dropping older ones here loses nothing. */
const MOST_UNSENT_POINTS = 100_000;
const SLICE_MS = 5;
/** The lines of one read are spread over the time since the read before, but over no more than this. */
const LONGEST_SPREAD_MS = 100;
const SMALLEST_STEP_MS = 0.001;

export interface Batch extends Remarks {
  /** Times are milliseconds since the epoch, and always rise. */
  readonly series: { readonly name: string; readonly times: Float64Array; readonly values: Float64Array }[];
  readonly wasTooFast: boolean;
  readonly hadTooManySeries: boolean;
}

/** Turns received bytes into points, a slice of time at a time. */
export class PlotFeed {
  private readonly waiting = new Backlog<Traffic>(MOST_WAITING);
  private readonly lines: Lines;
  private readonly texts: string[] = [];
  private readonly reader = new PointReader();
  private readonly points = new Map<string, { times: number[]; values: number[] }>();
  private losses = { wasTooFast: false, hadTooManySeries: false };
  private lastTime = 0;

  /** `isMidLine` if the first line may lack its beginning: half a number would read as another number. */
  constructor(
    encoding: string,
    private isMidLine = false,
  ) {
    this.lines = new Lines(createDecoder(encoding), {
      // A line that is redrawn in place is a reading each time.
      settled: ({ text, ending }) => {
        if (!this.isMidLine) this.texts.push(text);
        this.isMidLine = ending === 'length';
      },
      finished: ({ ending }) => (this.isMidLine = ending === 'length'),
    });
  }

  get hasWork(): boolean {
    return this.waiting.entries.length > 0;
  }

  get hasNews(): boolean {
    return this.reader.hasRemarks || [...this.points.values()].some(({ times }) => times.length > 0);
  }

  add(traffic: Traffic): void {
    if (traffic.direction === 'received') this.waiting.add(traffic);
  }

  forgetSeries(): void {
    this.points.clear();
    this.reader.reset();
  }

  /** Parses for a few milliseconds. */
  work(): void {
    const skipped = this.waiting.takeSkipped();
    if (skipped > 0) this.isMidLine = this.losses.wasTooFast = true;
    for (const deadline = performance.now() + SLICE_MS; this.hasWork && performance.now() < deadline;) {
      for (const [line, time] of this.nextLines()) {
        for (const point of this.reader.read(line, time)) this.addPoint(...point);
      }
    }
  }

  /** The points since the last batch. */
  takeBatch(): Batch {
    const filled = [...this.points].filter(([, { times }]) => times.length > 0);
    const series = filled.map(([name, { times, values }]) => ({
      name,
      times: Float64Array.from(times.splice(0)),
      values: Float64Array.from(values.splice(0)),
    }));
    const batch = { series, ...this.losses, ...this.reader.takeRemarks() };
    this.losses = { wasTooFast: false, hadTooManySeries: false };
    return batch;
  }

  private addPoint(name: string, time: number, value: number): void {
    if (!this.points.has(name) && this.points.size < MOST_SERIES) this.points.set(name, { times: [], values: [] });
    const points = this.points.get(name);
    if (!points) this.losses.hadTooManySeries = true;
    if (!points) return;
    points.times.push(time);
    points.values.push(value);
    if (points.times.length < 2 * MOST_UNSENT_POINTS) return;
    for (const list of [points.times, points.values]) list.splice(0, MOST_UNSENT_POINTS);
  }

  private nextLines(): [line: string, time: number][] {
    const traffic = this.waiting.take();
    if (!traffic) return [];
    this.lines.add(traffic.bytes, traffic.time);
    const lines = this.texts.splice(0);
    const from = Math.max(this.lastTime, traffic.time - (lines.length > 1 ? LONGEST_SPREAD_MS : 0));
    const step = (traffic.time - from) / lines.length;
    return lines.map((line, index) => [
      line,
      (this.lastTime = Math.max(this.lastTime + SMALLEST_STEP_MS, from + step * (index + 1))),
    ]);
  }
}
