/** Further apart than this, the wall clock has been set, or the machine has slept. */
const MOST_DRIFT_MS = 5;

/** Milliseconds on a clock that all threads share, and that never goes back. */
export function monotonicTime(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

let offset = 0;

/** A monotonic time as milliseconds since the epoch. Gaps stay exact, although `Date.now` counts whole milliseconds. */
export function wallTime(monotonic = monotonicTime()): number {
  const before = monotonicTime();
  const wall = Date.now();
  // Between two readings, so that a thread that was descheduled here is not taken for a clock that was set.
  const hasMoved = wall > monotonicTime() + offset + MOST_DRIFT_MS || wall < before + offset - MOST_DRIFT_MS;
  if (hasMoved) offset = wall - before;
  return monotonic + offset;
}
