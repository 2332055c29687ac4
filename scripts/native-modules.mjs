import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT } from './project.mjs';

export const NATIVE_PACKAGES = ['koffi'];

const KOFFI_LOADER = [
  'package.json',
  'index.cjs',
  'src/koffi/index.cjs',
  'src/koffi/src/static.cjs',
  'src/koffi/src/trampolines.cjs',
];

/** Copies what the native modules need at run time, and no other target's binaries. Returns their package folders. */
export async function copyNativeModules(target, destination) {
  const copy = async (name, files) => {
    const source = join(ROOT, 'node_modules', name);
    for (const file of files) await cp(join(source, file), join(destination, name, file), { recursive: true });
    return source;
  };
  await copy(`@koromix/koffi-${target}`, ['package.json', 'index.js', target.replace('-', '_')]);
  return [await copy('koffi', KOFFI_LOADER)];
}
