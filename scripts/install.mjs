// Lets every npm script work on a fresh clone. It may import nothing that is not yet installed.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT } from './project.mjs';

const packagesIn = (lock) => (existsSync(lock) ? JSON.parse(readFileSync(lock, 'utf8')).packages : {});
const installed = packagesIn(join(ROOT, 'node_modules', '.package-lock.json'));
const wanted = Object.entries(packagesIn(join(ROOT, 'package-lock.json'))).filter(
  ([path, { optional }]) => path && !optional,
);

// Every binary that the project uses ships inside its package, so no install script has to run.
if (wanted.some(([path, { version }]) => installed[path]?.version !== version)) {
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: ROOT });
}
