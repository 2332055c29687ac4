// Writes the profile schema into package.json, where VS Code finds it for completion in settings.json.
import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { MANIFEST, ROOT } from './project.mjs';

const outfile = join(ROOT, '.cache', 'profile-schema.cjs');
await build({
  entryPoints: [join(ROOT, 'src/profiles/schema.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  external: ['koffi'],
});
const { profileJsonSchema } = createRequire(import.meta.url)(outfile);

MANIFEST.contributes.configuration.properties['serialTty.profiles'].additionalProperties = profileJsonSchema();
await writeFile(join(ROOT, 'package.json'), `${JSON.stringify(MANIFEST, undefined, 2)}\n`);
