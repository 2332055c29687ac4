import type { PlotBatch } from '../protocol';
import type { Range } from './chart';
import { Series } from './series';

const NARROWEST_MS = 1;

/** What is plotted, and which part of it is in view. */
export class PlotState {
  /** How many milliseconds are shown while following the device. */
  window = Number.POSITIVE_INFINITY;
  readonly hidden = new Set<string>();
  pointer: number | undefined;
  note: string | undefined;
  /** The last line, while there is nothing to plot. */
  notUnderstood: string | undefined;
  private live: Series[] = [];
  /** A pause shows a copy, so that nothing is lost during it and nothing moves. */
  private paused: Series[] | undefined;
  private zoom: Range | undefined;

  get series(): readonly Series[] {
    return this.paused ?? this.live;
  }

  get isPaused(): boolean {
    return this.paused !== undefined;
  }

  get isZoomed(): boolean {
    return this.zoom !== undefined;
  }

  get range(): Range {
    if (this.zoom) return this.zoom;
    if (this.series.length === 0) return [Date.now() - 1000, Date.now()];
    const last = Math.max(...this.series.map(({ times }) => times.at(-1) ?? 0));
    const first = Math.min(last - NARROWEST_MS, ...this.series.map(({ times }) => times[0] ?? last));
    return [Math.max(first, last - this.window), last];
  }

  add({ series, note, notUnderstood }: PlotBatch): void {
    for (const { name, times, values } of series) {
      if (!this.live.some((known) => known.name === name)) this.live.push(new Series(name));
      this.live.find((known) => known.name === name)?.append(times, values);
    }
    this.note = note ?? this.note;
    this.notUnderstood = this.live.length > 0 ? undefined : (notUnderstood ?? this.notUnderstood);
  }

  setPaused(paused: boolean): void {
    this.paused = paused ? (this.paused ?? this.live.map((series) => series.copy())) : undefined;
    if (!paused) this.zoom = undefined;
  }

  /** Zooming pauses, or what was picked would soon be gone. */
  zoomTo(range: Range | undefined): void {
    if (range) this.setPaused(true);
    this.zoom = range && [range[0], Math.max(range[1], range[0] + NARROWEST_MS)];
  }

  zoomBy(factor: number): void {
    const [from, to] = this.range;
    const centre = this.pointer ?? (from + to) / 2;
    this.zoomTo([centre - (centre - from) * factor, centre + (to - centre) * factor]);
  }

  panBy(fraction: number): void {
    const [from, to] = this.range;
    this.zoomTo([from + (to - from) * fraction, to + (to - from) * fraction]);
  }

  clear(): void {
    this.setPaused(false);
    this.live = [];
    this.note = undefined;
    this.notUnderstood = undefined;
  }
}
