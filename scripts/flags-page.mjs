// Writes docs/flags.md from the table in src/termios/fields.ts.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { format, resolveConfig } from 'prettier';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const FLAGS_PAGE = inProject('docs/flags.md');

const INTRODUCTION = `# Flags and control characters

<!-- Written by scripts/flags-page.mjs from src/termios/fields.ts. Edit those, then run the script. -->

A session has two sets of these attributes. On the **port**, input is what the device sends and output is what goes to
it. In the **pane**, input is what you type and output is what reaches the screen. Set them in the editor or with
[stty words](stty.md).

"Acts on" gives the layers where a field does something, with Linux as the port's system. A field that acts on neither
can still be set and read back, except that those marked "On macOS" need a port on [macOS](macos.md).
"Needs" lists the flags that must be on first,
or off where there is a minus sign. On a port, \`start\` and \`stop\` also work with \`ixoff\` alone.`;

const WITHOUT_A_FIELD = `## Names with no field of their own

| In C | Why |
| - | - |
| \`CBAUD\`, \`CBAUDEX\`, \`CIBAUD\` | Bit masks in which Linux keeps the speeds. Set \`ospeed\` and \`ispeed\`, and the bits follow. |
| \`XTABS\` | Another name for \`tab3\`. |
| \`LOBLK\` | Belongs to System V shell layers. Linux has no such bit, so it cannot be set. |
| \`DEFECHO\` | Would hold echo back until a program reads. Linux has no such bit, so it cannot be set. |`;

async function loadTermios() {
  const entryPoints = [inProject('src/termios/index.ts')];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}

const code = (words) => words.map((word) => `\`${word}\``).join(' ');

function row({ kind, name, prefix, values, constant, effect, needs, summary }) {
  const words = kind === 'mask' ? values.map((value) => `${prefix}${value}`) : [name];
  const meaning = summary.replaceAll('\\', '\\\\');
  return `| ${[code(words), code([constant]), effect.join(', ') || 'neither', code(needs), meaning].join(' | ')} |`;
}

export async function renderFlagsPage() {
  const { FIELDS, GROUPS } = await loadTermios();
  const sections = GROUPS.map(({ name, title }) =>
    [
      `## ${title}\n`,
      '| Word | In C | Acts on | Needs | Meaning |',
      '| - | - | - | - | - |',
      ...FIELDS.filter((field) => field.group === name).map(row),
    ].join('\n'),
  );
  const page = [INTRODUCTION, ...sections, WITHOUT_A_FIELD].join('\n\n');
  return format(page, { ...(await resolveConfig(FLAGS_PAGE)), filepath: FLAGS_PAGE });
}

if (resolve(process.argv[1] ?? '') === fileURLToPath(import.meta.url))
  writeFileSync(FLAGS_PAGE, await renderFlagsPage());
