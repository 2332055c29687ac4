import { readdir, stat } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';

/** Where Debian, other distributions, and Homebrew on Intel and Apple silicon keep minicom's shared files. */
const MINICOM_SYSTEM_FOLDERS = ['/etc/minicom', '/etc', '/usr/local/etc', '/opt/homebrew/etc'];

/** The usual tio and minicom files that exist, the user's own first. */
export async function findConfigurations(
  home: string,
  env: Readonly<Partial<Record<string, string>>>,
  systemFolders: readonly string[] = MINICOM_SYSTEM_FOLDERS,
): Promise<string[]> {
  const configFolders = [env.XDG_CONFIG_HOME ?? '', join(home, '.config')].filter((folder) => isAbsolute(folder));
  const minicom = await Promise.all([
    startingWith('.minirc.', home),
    ...systemFolders.map((folder) => startingWith('minirc.', folder)),
  ]);
  const candidates = new Set([
    ...configFolders.map((folder) => join(folder, 'tio', 'config')),
    join(home, '.tioconfig'),
    // The names before tio 2.5.
    ...configFolders.map((folder) => join(folder, 'tio', 'tiorc')),
    join(home, '.tiorc'),
    ...minicom.flat(),
  ]);
  const found = await Promise.all(
    [...candidates].map(async (path) => ((await stat(path).catch(() => undefined))?.isFile() ? [path] : [])),
  );
  return found.flat();
}

async function startingWith(prefix: string, folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names
    .filter((name) => name.startsWith(prefix))
    .sort()
    .map((name) => join(folder, name));
}
