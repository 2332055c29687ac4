import { randomBytes } from 'node:crypto';
import { lstat, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorMessage } from '../../ports';
import { TransferError } from './blocks';
import type { TransferOptions } from './protocols';

const WINDOWS_DEVICE = /^(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** The last part of a name that a device gave, made harmless on every system. */
export function safeFileName(given: string): string {
  const last = given.split(/[/\\]/).at(-1) ?? '';
  const name = last.replace(/[\x00-\x1f\x7f<>:"|?*]/g, '_').replace(/[. ]+$/, '');
  if (name === '')
    throw new TransferError(`The other side sent the file name ${JSON.stringify(given)}, which names no file.`);
  return WINDOWS_DEVICE.test(name) ? `_${name}` : name;
}

/** Writes under a hidden name, which the file loses only when it is whole. A link in its place is replaced, not followed. */
export async function writeIncoming(
  path: string,
  { mayOverwrite }: TransferOptions,
  fill: (append: (data: Uint8Array) => Promise<void>) => Promise<void>,
): Promise<void> {
  const exists = async () => (await lstat(path).catch(() => undefined)) !== undefined;
  const refusal = new TransferError(`${path} exists, and was left as it is.`);
  const replaces = await exists();
  if (replaces && !(await mayOverwrite?.(path))) throw refusal;

  const partial = join(dirname(path), `.serial-tty-${randomBytes(6).toString('hex')}.part`);
  const file = await open(partial, 'ax').catch((error: unknown) => {
    throw new TransferError(`Cannot write in ${dirname(path)}: ${errorMessage(error)}`);
  });
  try {
    await fill((data) => file.appendFile(data)).finally(() => file.close());
    if (!replaces && (await exists())) throw refusal;
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}
