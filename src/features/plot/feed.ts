import { endsLines, isReceivedText, Replay, type Item, type SessionRecord } from '../../record';
import type { Subscription } from '../../session';
import { DecodedLines } from '../../text/decoded-lines';
import type { Slice } from '../../text/traffic';
import { PointReader, type Doubts } from './parse/point-reader';

export const MOST_SERIES = 16;
/** As many as the page keeps, so that dropping older ones here loses nothing. */
const MOST_UNSENT_POINTS = 100_000;
/** The lines of one read are spread over the time since the read before, but over no more than this. */
const LONGEST_SPREAD_MS = 100;
const SMALLEST_STEP_MS = 0.001;

export interface Batch extends Doubts {
  /** Times are milliseconds since the epoch, and always rise. */
  readonly series: { readonly name: string; readonly times: Float64Array; readonly values: Float64Array }[];
  readonly wasTooFast: boolean;
  readonly hadTooManySeries: boolean;
}

/** Turns what a device says into points. */
export class PlotFeed {
  private readonly lines = new DecodedLines({
    // A line that is redrawn in place is a reading each time.
    settled: ({ text, ending }) => {
      if (!this.isMidLine) this.texts.push(text);
      this.isMidLine = ending === 'length';
    },
    finished: ({ ending }) => (this.isMidLine = ending === 'length'),
  });
  private readonly texts: string[] = [];
  private readonly reader = new PointReader();
  private readonly points = new Map<string, { times: number[]; values: number[] }>();
  private losses = { wasTooFast: false, hadTooManySeries: false };
  private lastTime = 0;
  /** The line may lack its beginning, and half a number would read as another number. */
  private isMidLine = false;

  get hasNews(): boolean {
    return this.reader.hasDoubts || [...this.points.values()].some(({ times }) => times.length > 0);
  }

  read(item: Item): void {
    if (isReceivedText(item)) this.addText(item.slices);
    if (!endsLines(item)) return;
    const lacksBytes = item.cause === 'missing' || item.cause === 'gone';
    const wasMidLine = this.isMidLine || (this.lines.current.text !== '' && !this.lines.isReturned);
    this.lines.interrupt();
    // A line that was broken off is no reading, and neither is its rest.
    this.texts.length = 0;
    this.isMidLine = wasMidLine || lacksBytes;
    if (item.cause === 'gone' && this.lastTime > 0) this.losses.wasTooFast = true;
  }

  forgetSeries(): void {
    this.points.clear();
    this.reader.reset();
  }

  /** The points since the last batch. */
  takeBatch(): Batch {
    const filled = [...this.points].filter(([, { times }]) => times.length > 0);
    const series = filled.map(([name, { times, values }]) => ({
      name,
      times: Float64Array.from(times.splice(0)),
      values: Float64Array.from(values.splice(0)),
    }));
    const batch = { series, ...this.losses, ...this.reader.takeDoubts() };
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

  private addText(slices: readonly Slice[]): void {
    for (const slice of slices) this.lines.take(slice);
    const lines = this.texts.splice(0);
    const time = slices[0]?.time ?? 0;
    const from = Math.max(this.lastTime, time - (lines.length > 1 ? LONGEST_SPREAD_MS : 0));
    const step = (time - from) / lines.length;
    for (const [index, line] of lines.entries()) {
      this.lastTime = Math.max(this.lastTime + SMALLEST_STEP_MS, from + step * (index + 1));
      for (const point of this.reader.read(line, this.lastTime)) this.addPoint(...point);
    }
  }
}

/** Feeds it the record from its beginning on, a few milliseconds at a time, and calls `fed` after each. */
export function follow(record: SessionRecord, feed: PlotFeed, fed: () => void): Subscription {
  const replay = new Replay(record, (item) => feed.read(item), { fixed: { frames: undefined } });
  let nextTurn: NodeJS.Immediate | undefined;
  const workSoon = () => {
    nextTurn ??= setImmediate(() => {
      nextTurn = undefined;
      replay.work();
      if (!replay.isAtEnd) workSoon();
      fed();
    });
  };
  const subscription = record.onEntry(workSoon);
  workSoon();
  return {
    dispose() {
      subscription.dispose();
      clearImmediate(nextTurn);
    },
  };
}
