import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { errorCode } from '../errors';
import type { ProcessName } from './system';

/** minicom and cu claim a port with a UUCP lock file instead of flock. We honour those, and write none. */
export async function lockFileHolder(realPath: string, folder: string): Promise<ProcessName | undefined> {
  const file = join(folder, `LCK..${basename(realPath)}`);
  const pid = Number.parseInt(await readFile(file, 'latin1').catch(() => ''), 10);
  if (!(pid > 0) || !isRunning(pid)) return undefined;
  const name = await readFile(`/proc/${pid}/comm`, 'utf8').catch(() => `the owner of ${file}`);
  return { pid, name: name.trim() };
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
