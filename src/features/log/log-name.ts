import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { TtySession } from '../../session';
import { asFileName } from '../../text/printable';
import { localTime } from '../../text/stamps';

/** A profile may name its device by a glob or by USB ids, so the port is known only when the log is opened. */
export const LOG_PATH_OPTIONS = { later: ['port'] };

/** Where each of strftime's fields is in `2026-03-01T14:05:09`. */
const DATE_FIELDS: Partial<Record<string, [start: number, end: number]>> = {
  Y: [0, 4],
  y: [2, 4],
  m: [5, 7],
  d: [8, 10],
  H: [11, 13],
  M: [14, 16],
  S: [17, 19],
  F: [0, 10],
  T: [11, 19],
};

/** Fills in strftime's fields, and gives a folder a dated file. Call it before variables are filled in, since a `%` in their values means nothing. */
export function withDates(path: string): string {
  const now = localTime(Date.now()).replaceAll(':', '-');
  const dated = path.replace(/%(.)/g, (whole, letter: string) => {
    const field = DATE_FIELDS[letter];
    return field ? now.slice(...field) : letter === '%' ? '%' : whole;
  });
  return dated.endsWith('/') || (process.platform === 'win32' && dated.endsWith('\\'))
    ? `${dated}\${name}-\${date}.log`
    : dated;
}

/** The file that a path with its other variables filled in stands for. */
export async function fileFor(path: string, { name, address }: TtySession): Promise<string> {
  const port = asFileName(address.split(/[/\\]/).at(-1) ?? '');
  const named = path.replaceAll('${port}', () => port);
  const isFolder = (await stat(named).catch(() => undefined))?.isDirectory();
  return isFolder ? join(named, `${asFileName(name)}-${localTime(Date.now()).slice(0, 10)}.log`) : named;
}
