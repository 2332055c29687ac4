import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { importConfiguration, readPlatformioProject } from '../../../src/profiles/import';
import { resolveProfile } from '../../support/profiles';

type Content = string | Buffer;

export async function folderWith(files: Record<string, Content>) {
  const folder = await mkdtemp(join(tmpdir(), 'serial-tty-import-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
  return folder;
}

export function resolved(profile: object, key?: string) {
  const surroundings = { platform: process.platform, env: {}, home: '/home/me', folder: '/project', folders: [] };
  return resolveProfile(profile, { ...surroundings, trusted: true }, key);
}

/** Every profile that any test reads must also be valid. */
function allValid<Result extends { profiles: Record<string, object> }>(result: Result) {
  for (const [key, profile] of Object.entries(result.profiles)) resolved(profile, key);
  return result;
}

export async function imported(content: Content, name = 'config') {
  return allValid(await importConfiguration(join(await folderWith({ [name]: content }), name)));
}

export async function project(content: Content, { files = {}, env = {} } = {}) {
  return allValid(await readPlatformioProject(await folderWith({ 'platformio.ini': content, ...files }), env));
}

export const lines = (...each: string[]) => each.map((line) => `${line}\n`).join('');
