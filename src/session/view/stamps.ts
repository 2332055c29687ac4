import type { Timestamps } from './settings';

/** The local date and time, as in `2026-03-01T14:05:09.120`. */
export function localTime(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, -1);
}

function zone(time: number): string {
  const minutes = -new Date(time).getTimezoneOffset();
  return `${minutes < 0 ? '-' : '+'}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
}

const seconds = (milliseconds: number, width: number) => (milliseconds / 1000).toFixed(3).padStart(width);

/** Returns the function that makes each line's prefix, from the time of its first byte. */
export function createStamper(kind: Timestamps, startedAt: number): (time: number) => string {
  let previous: number | undefined;
  const format = (time: number): string => {
    if (kind === 'clock') return localTime(time).slice(11);
    if (kind === 'iso') return localTime(time) + zone(time);
    return kind === 'elapsed' ? seconds(time - startedAt, 9) : `+${seconds(time - (previous ?? time), 7)}`;
  };
  // In a flood, thousands of lines share one time.
  let repeated: string | undefined;
  return (time) => {
    if (kind === 'none') return '';
    if (time === previous) return (repeated ??= `[${format(time)}] `);
    const stamp = `[${format(time)}] `;
    [previous, repeated] = [time, undefined];
    return stamp;
  };
}
