import { NUMBER, type Cell, type Row } from './row';

/** `>name:points`, with an optional unit and flags. */
const LINE = /^>([^:|]{1,64}):([^§|]*)(?:§[^|]*)?(?:\|(.*))?$/;
const POINT = new RegExp(String.raw`^(?:([\d.]+):)?\s*(${NUMBER})$`, 'i');
const NOT_A_TIME_SERIES = /\b(?:xy|t|np)\b/;

export function parseTeleplot(text: string): Row | undefined {
  const [, name, points = '', flags = ''] = LINE.exec(text) ?? [];
  if (name === undefined) return undefined;
  const cells: Cell[] = [];
  if (NOT_A_TIME_SERIES.test(flags)) return { cells };
  for (const point of points.trim().replace(/;$/, '').split(';')) {
    const [, stamp, value] = POINT.exec(point.trim()) ?? [];
    if (value === undefined) return undefined;
    cells.push({ name: name.trim(), value: Number(value), stamp: Number(stamp) || 0 });
  }
  return { cells };
}
