import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT } from './project.mjs';

/** Writes the licence of every package that esbuild bundled, and of those in `copiedFolders`. */
export async function writeNotices(buildResults, copiedFolders, file) {
  const inputs = buildResults.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const bundled = inputs
    .flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [])
    .map((folder) => join(ROOT, folder));
  const notices = await Promise.all([...new Set([...bundled, ...copiedFolders])].map(noticeFor));
  await writeFile(file, notices.sort().join(`\n${'-'.repeat(80)}\n\n`));
}

async function noticeFor(folder) {
  const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
  const licenseFile = (await readdir(folder)).find((entry) => /^licen[sc]e/i.test(entry));
  if (!licenseFile) throw new Error(`${name} ships no licence text, so it cannot be given a notice.`);
  return `${name} ${version} (${license})\n\n${(await readFile(join(folder, licenseFile), 'utf8')).trim()}\n`;
}
