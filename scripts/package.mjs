import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { buildExtension } from '../esbuild.mjs';
import { isMain, ROOT, THIS_TARGET, vsixPath } from './project.mjs';

export async function packageExtension(target = THIS_TARGET) {
  const packagePath = vsixPath(target);
  await buildExtension(target);
  await mkdir(dirname(packagePath), { recursive: true });
  await createVSIX({
    cwd: ROOT,
    packagePath,
    target,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
  return packagePath;
}

if (isMain(import.meta)) await packageExtension();
