import { readdir, realpath } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';

/** `**` in a project with its build output could otherwise walk for minutes. */
const MOST_FOLDERS = 20_000;
const OUTSIDE = 'is outside the project folder, and is not read.';

/** The existing paths that one item of `extra_configs` names. Throws for any that leaves the folder. */
export async function findExtraConfigs(folder: string, pattern: string): Promise<string[]> {
  const inside = relative(folder, resolve(folder, pattern));
  if (pattern.startsWith('~') || leadsOut(inside)) throw new Error(`${pattern} ${OUTSIDE}`);

  let foldersLeft = MOST_FOLDERS;
  async function walk(path: string, segments: readonly string[]): Promise<string[]> {
    const [segment, ...rest] = segments;
    if (!segment) return [path];
    if (!/[*?[]/.test(segment)) return walk(join(path, segment), rest);
    if (foldersLeft-- <= 0) throw new Error(`${pattern} covers more than ${MOST_FOLDERS} folders.`);
    const matches = picomatch(segment, { posix: true, nobrace: true, noextglob: true, nonegate: true });
    const isDeep = segment === '**';
    const found = isDeep ? await walk(path, rest) : [];
    for (const entry of await readdir(path, { withFileTypes: true }).catch(() => [])) {
      if (!matches(entry.name) || (isDeep && !entry.isDirectory())) continue;
      found.push(...(await walk(join(path, entry.name), isDeep ? segments : rest)));
    }
    return found;
  }

  const root = await realpath(folder);
  const existing: string[] = [];
  for (const path of (await walk(folder, inside.split(sep))).sort()) {
    // Projects list a personal file that not everyone has.
    const real = await realpath(path).catch(() => undefined);
    if (real === undefined) continue;
    if (leadsOut(relative(root, real))) throw new Error(`${relative(folder, path)} ${OUTSIDE}`);
    existing.push(path);
  }
  return existing;
}

const leadsOut = (relativePath: string) => relativePath.split(sep)[0] === '..' || isAbsolute(relativePath);
