export const TIMESTAMPS = ['none', 'clock', 'elapsed', 'delta', 'iso'] as const;
export type Timestamps = (typeof TIMESTAMPS)[number];

/** The local date and time, as in `2026-03-01T14:05:09.120`. */
export function localTime(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, -1);
}

function zone(time: number): string {
  const minutes = -new Date(time).getTimezoneOffset();
  return `${minutes < 0 ? '-' : '+'}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
}

/** What was read during a stall can be delivered after something that was sent later. */
const seconds = (milliseconds: number, width: number) => (Math.max(milliseconds, 0) / 1000).toFixed(3).padStart(width);

/** Makes a line's prefix from its time. A line that is only a draft so far does not count for the next one's `delta`. */
export type Stamper = (time: number, isDraft?: boolean) => string;

export function createStamper(kind: Timestamps, startedAt: number): Stamper {
  let previous: number | undefined;
  const format = (time: number): string => {
    if (kind === 'clock') return localTime(time).slice(11);
    if (kind === 'iso') return localTime(time) + zone(time);
    return kind === 'elapsed' ? seconds(time - Math.floor(startedAt), 9) : `+${seconds(time - (previous ?? time), 7)}`;
  };
  // In a flood, thousands of lines share one time.
  let repeated: string | undefined;
  return (exactTime, isDraft = false) => {
    if (kind === 'none') return '';
    const time = Math.floor(exactTime);
    if (time === previous) return (repeated ??= `[${format(time)}] `);
    const stamp = `[${format(time)}] `;
    if (!isDraft) {
      previous = time;
      repeated = undefined;
    }
    return stamp;
  };
}
