import { existsSync, readdirSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { copyNativeModules, NATIVE_PACKAGES } from './scripts/native-modules.mjs';
import { writeNotices } from './scripts/notices.mjs';
import { isMain, THIS_TARGET } from './scripts/project.mjs';

const root = fileURLToPath(new URL('.', import.meta.url));
const pageOf = (feature) => `src/features/${feature}/vscode/page/main.tsx`;
const PAGES = Object.fromEntries([
  ...readdirSync(join(root, 'src/features'))
    .map((feature) => [feature, pageOf(feature)])
    .filter(([, page]) => existsSync(join(root, page))),
  ['side-bar', 'src/workbench/side-bar/page/main.tsx'],
]);
/** In files of their own, so that activation does not even parse them. */
const LOADED_LATER = ['iconv-lite', 're2js'];

const common = {
  absWorkingDir: root,
  bundle: true,
  minify: true,
  metafile: true,
  logLevel: 'warning',
};
const forNode = {
  ...common,
  platform: 'node',
  target: 'node20',
  // jsonc-parser's CommonJS build loads its parts in a way that no bundler can follow.
  mainFields: ['module', 'main'],
};

/** What is behind an `import()` gets files of its own. esbuild splits only ES modules, and VS Code loads only CommonJS. */
async function buildHostCode(outdir) {
  const external = ['vscode', '#*-thread', ...NATIVE_PACKAGES, ...LOADED_LATER];
  const split = {
    format: 'esm',
    splitting: true,
    chunkNames: 'parts/[hash]',
    write: false,
    supported: { 'dynamic-import': true },
  };
  const result = await build({ ...forNode, ...split, entryPoints: ['src/extension.ts'], outdir, external });
  for (const { path, text } of result.outputFiles) {
    // Converted as imports, each file's `vscode` would become a copy of the whole API.
    const direct = text.replace(/import\s*\*\s*as ([\w$]+) from\s*"vscode"/g, 'var $1=require("vscode")');
    const { code } = await transform(direct, {
      format: 'cjs',
      target: forNode.target,
      minify: true,
      supported: { 'dynamic-import': false },
    });
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, `'use strict';${code}`);
  }
  return result;
}

/** Where package.json's `imports` finds them. One file each, since a thread shares no module with the host. */
export const buildThreads = (dist = join(root, 'dist')) =>
  build({
    ...forNode,
    entryPoints: { reader: 'src/ports/reader/main.ts', decoder: 'src/features/crash/thread/main.ts' },
    outdir: dist,
    external: NATIVE_PACKAGES,
    supported: { 'dynamic-import': false },
  });

/** Builds for one VS Code target, such as `linux-x64`. */
export async function buildExtension(target = THIS_TARGET, dist = join(root, 'dist')) {
  await rm(dist, { recursive: true, force: true });
  const results = await Promise.all([
    buildHostCode(dist),
    buildThreads(dist),
    build({
      ...forNode,
      entryPoints: Object.fromEntries(LOADED_LATER.map((name) => [name, name])),
      outdir: join(dist, 'node_modules'),
    }),
    build({
      ...common,
      target: 'chrome122',
      tsconfig: 'tsconfig.pages.json',
      entryPoints: PAGES,
      outdir: join(dist, 'pages'),
    }),
  ]);
  const native = await copyNativeModules(target, join(dist, 'node_modules'));
  await writeNotices(results, native, join(dist, 'THIRD-PARTY-NOTICES.txt'));
}

if (isMain(import.meta)) await buildExtension();
