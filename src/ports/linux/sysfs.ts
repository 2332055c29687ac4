import { readFile, realpath } from 'node:fs/promises';
import { basename, join } from 'node:path';

/** Undefined if the file is absent, which it may become at any moment: devices get unplugged. */
export async function readAttribute(folder: string, name: string): Promise<string | undefined> {
  return (await readFile(join(folder, name), 'utf8').catch(() => undefined))?.trim();
}

export async function linkTargetName(folder: string, name: string): Promise<string | undefined> {
  const target = await realpath(join(folder, name)).catch(() => undefined);
  return target && basename(target);
}
