// Runs the benchmarks turn about in this checkout and in another, and prints the best of each figure side by side.
// Usage: node test/bench/compare.mjs OTHER_CHECKOUT PART_OF_A_NAME...
import { spawnSync } from 'node:child_process';
import { ROOT } from '../../scripts/project.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const FIGURE = /^ {2}( *)(.*\S) +([\d.,]+) (MB\/s|ms\/MB|ms|MB|fps)(?: |$)/;
const MORE_IS_BETTER = ['MB/s', 'fps'];
const [other, ...names] = process.argv.slice(2);
if (names.length === 0) {
  console.error('Give the folder of another checkout, and the benchmarks to run.');
  process.exit(2);
}

function figuresOf(checkout, name) {
  const { stdout } = spawnSync(process.execPath, ['test/bench/run.mjs', name], { cwd: checkout, encoding: 'utf8' });
  const figures = [];
  let heading = '';
  for (const line of stdout.split('\n')) {
    const [, indent, label, value, unit] = FIGURE.exec(line) ?? [];
    if (!label) continue;
    if (!indent) heading = label;
    figures.push({ label: indent ? `${heading}: ${label}` : label, value: Number(value.replaceAll(',', '')), unit });
  }
  if (figures.length === 0) throw new Error(`The benchmark "${name}" gave no figure in ${checkout}.`);
  return figures;
}

for (const name of names) {
  const rows = new Map();
  for (let round = 0; round < ROUNDS; round++)
    for (const checkout of round % 2 === 0 ? [other, ROOT] : [ROOT, other])
      for (const { label, value, unit } of figuresOf(checkout, name)) {
        const row = rows.get(label) ?? { unit, [other]: [], [ROOT]: [] };
        row[checkout].push(value);
        rows.set(label, row);
      }
  console.log(`${name.padEnd(76)}${'other'.padStart(8)}${'this'.padStart(8)}`);
  for (const [label, row] of rows) {
    const pick = MORE_IS_BETTER.includes(row.unit) ? Math.max : Math.min;
    const best = [other, ROOT].map((checkout) =>
      String(row[checkout].length > 0 ? pick(...row[checkout]) : '').padStart(8),
    );
    console.log(`  ${label.padEnd(74)}${best.join('')} ${row.unit}`);
  }
}
