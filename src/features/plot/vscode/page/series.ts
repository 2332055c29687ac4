export const POINTS_PER_SERIES = 100_000;
/** Room to append into, so that old points are moved out rarely. */
const SLACK = 25_000;

/** The newest points of one name. */
export class Series {
  private allTimes = new Float64Array(POINTS_PER_SERIES + SLACK);
  private allValues = new Float64Array(POINTS_PER_SERIES + SLACK);
  private end = 0;

  constructor(readonly name: string) {}

  get times(): Float64Array {
    return this.allTimes.subarray(Math.max(0, this.end - POINTS_PER_SERIES), this.end);
  }

  get values(): Float64Array {
    return this.allValues.subarray(Math.max(0, this.end - POINTS_PER_SERIES), this.end);
  }

  append(times: Float64Array, values: Float64Array): void {
    for (const [index, time] of times.entries()) {
      if (this.end === this.allTimes.length) {
        this.allTimes.copyWithin(0, SLACK);
        this.allValues.copyWithin(0, SLACK);
        this.end -= SLACK;
      }
      this.allTimes[this.end] = time;
      this.allValues[this.end++] = values[index] ?? 0;
    }
  }

  copy(): Series {
    return Object.assign(new Series(this.name), {
      allTimes: this.allTimes.slice(),
      allValues: this.allValues.slice(),
      end: this.end,
    });
  }

  /** The value that was current at a time. */
  valueAt(time: number): number | undefined {
    return this.values[firstAfter(this.times, time) - 1];
  }

  /** The points to draw between two times. Where a pixel has many, its lowest and highest stay, so no spike is lost. */
  outline(from: number, to: number, pixels: number): [times: number[], values: number[]] {
    const { times, values } = this;
    // One beyond each edge, so that the line reaches it.
    const [first, end] = [Math.max(0, firstAfter(times, from) - 1), Math.min(times.length, firstAfter(times, to) + 1)];
    const width = (to - from) / pixels;
    const kept: number[] = [];
    for (let start = first, next: number; start < end; start = next) {
      // On a fixed grid, or the outline would shimmer as it scrolls.
      const edge = (Math.floor((times[start] ?? 0) / width) + 1) * width;
      let [lowest, highest] = [start, start];
      for (next = start + 1; next < end && (times[next] ?? 0) < edge; next++) {
        const value = values[next] ?? 0;
        if (value < (values[lowest] ?? 0)) lowest = next;
        else if (value > (values[highest] ?? 0)) highest = next;
      }
      kept.push(Math.min(lowest, highest));
      if (lowest !== highest) kept.push(Math.max(lowest, highest));
    }
    return [kept.map((index) => times[index] ?? 0), kept.map((index) => values[index] ?? 0)];
  }
}

function firstAfter(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
