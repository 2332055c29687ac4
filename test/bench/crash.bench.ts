// Decoding beside addr2line, on a file with over 20 MB of DWARF, and a flood of addresses.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { promisify } from 'node:util';
import { requirePrograms } from '../../scripts/debian.mjs';
import { Decoder } from '../../src/features/crash/decoder';
import { ElfFile } from '../../src/features/crash/elf/elf-file';
import { prepareSession } from '../support/headless-session';
import { megabytesPerSecond, report } from './report';
import { linesFile, median, scratch } from './rig';

const TOOLS = 'riscv64-unknown-elf';
const PROGRAM = { files: 360, functions: 40, types: 160 };
const [FRAMES, ROUNDS, FLOOD_BYTES] = [12, 7, 50e6];
const folder = resolve('.cache/bench/firmware');
const elf = join(folder, 'large.elf');
const count = (length: number) => Array.from({ length }, (_, index) => index);

/** As in firmware, most of the DWARF is the types of headers that every file includes. */
function source(file: number) {
  const fields = count(20)
    .map((field) => `unsigned field${field};`)
    .join(' ');
  return [
    'extern volatile int port;',
    'static inline int inner(int x) { if (x > port) port = x; return x + port; }',
    'static inline int outer(int x) { for (int i = 0; i < port; i++) x += inner(x); return x; }',
    ...count(PROGRAM.types).map((type) => `struct type${type} { ${fields} };`),
    ...count(PROGRAM.functions).map(
      (index) => `int f${file}_${index}(int x) { return outer(x) * outer(x + ${index}); }`,
    ),
    file === 0 ? 'volatile int port;' : '',
  ].join('\n');
}

async function build() {
  mkdirSync(folder, { recursive: true });
  const gcc = (words: string[]) =>
    promisify(execFile)(`${TOOLS}-gcc`, ['-march=rv32imac', '-mabi=ilp32', ...words], { cwd: folder });
  const files = count(PROGRAM.files).map(
    (file) => (writeFileSync(join(folder, `${file}.c`), source(file)), `${file}.c`),
  );
  const flags = ['-g', '-O2', '-ffunction-sections', '-fno-eliminate-unused-debug-types', '-c'];
  await Promise.all([0, 1].map((half) => gcc([...flags, ...files.filter((_, index) => index % 2 === half)])));
  await gcc([
    '-nostdlib',
    '-Wl,-e,f0_0,-Ttext=0x42000000',
    ...files.map((file) => file.replace('.c', '.o')),
    '-o',
    elf,
  ]);
}

async function timed(job: () => unknown) {
  const began = performance.now();
  await job();
  return performance.now() - began;
}

async function backtraces() {
  const { sections } = new ElfFile(readFileSync(elf));
  const dwarf = sections.filter(({ name }) => name.startsWith('.debug')).reduce((sum, { size }) => sum + size, 0);
  report('DWARF in the file', dwarf / 1e6, 'MB', { atLeast: 20 });
  const { start, size } = sections.find(({ isCode }) => isCode)!;
  // Each frame in another source file, and each backtrace in files that the one before did not touch.
  const backtrace = (number: number) =>
    count(FRAMES).map((frame) => start + 2 * Math.floor((size * (frame + number / 4 + 0.1)) / FRAMES / 2));
  const times = { addr2line: [] as number[], first: [] as number[], later: [] as number[] };
  for (let round = 0; round < ROUNDS; round++) {
    const decoder = new Decoder();
    for (const [number, kind] of (['first', 'later'] as const).entries()) {
      const addresses = backtrace(number);
      let [theirs, ours] = ['', ''];
      const words = ['-fi', '-e', elf, ...addresses.map((address) => address.toString(16))];
      times.addr2line.push(
        await timed(() => (theirs = execFileSync(`${TOOLS}-addr2line`, words, { encoding: 'utf8' }))),
      );
      times[kind].push(
        await timed(async () => {
          const { answers } = await decoder.ask({ paths: [elf], questions: [{ addresses }] });
          ours = answers[0]!.decoded
            .flatMap(({ frames }) => frames.map(({ name, file, line }) => `${name}\n${file}:${line}\n`))
            .join('');
        }),
      );
      if (ours !== theirs.replace(/ \(discriminator \d+\)/g, '')) throw new Error(`They differ:\n${ours}\n${theirs}`);
    }
    decoder.dispose();
  }
  const [theirs, first, later] = Object.values(times).map(median) as [number, number, number];
  report(`addr2line -fi, ${FRAMES} addresses`, theirs, 'ms');
  report('the first backtrace, with the start of the thread', first, 'ms');
  report('  against addr2line', first / theirs, '×', { atMost: 2 });
  report('a later one', later, 'ms');
  report('  against addr2line', later / theirs, '×', { atMost: 1 });
}

async function flood(name: string, line: string) {
  const [file, log] = [linesFile(FLOOD_BYTES, line), join(scratch, `${name}.log`)];
  const { session, start } = await prepareSession({ command: ['cat', file], port: 'raw', mode: 'character', log, elf });
  let [last, longestPause] = [0, 0];
  const shown = new Promise<void>((resolve) =>
    session.pane.open((text) => {
      [longestPause, last] = [Math.max(longestPause, last && performance.now() - last), performance.now()];
      if (text.endsWith('\x1b[5n')) queueMicrotask(() => session.pane.input('\x1b[0n'));
      if (text.startsWith('\x1b[0;36m[') && text.includes('exited')) resolve();
    }),
  );
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const milliseconds = await timed(() => (start(), shown));
  await session.close();
  if (!readFileSync(log).equals(readFileSync(file))) throw new Error('The log is not what was sent.');
  report(`a flood of ${name}`, megabytesPerSecond(FLOOD_BYTES, milliseconds / 1000), 'MB/s', { atLeast: 5 });
  report("  the pane's longest pause", longestPause, 'ms', { atMost: 1000 });
  report('  event loop delay, 99th percentile', delay.percentile(99) / 1e6, 'ms', { atMost: 50 });
}

requirePrograms({ [`${TOOLS}-gcc`]: `gcc-${TOOLS}` }, 'The crash benchmark');
if (!existsSync(elf)) await build();
const keepAlive = setInterval(() => undefined, 1000);
await backtraces();
await flood('code addresses', 'Backtrace: 0x42000120:0x3fc90000 0x42010240:0x3fc90020 0x42020360:0x3fc90040\r\n');
await flood('data addresses', 'I (12345678) heap: block at 0x3fc91234, next 0x3fc95678\r\n');
clearInterval(keepAlive);
