// What each view and a text log cost, beside the plain view. A program is made to wait, so nothing is skipped.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hexWithChecksum } from '../../src/text/checksums';
import { prepareSession } from '../support/headless-session';
import { megabytesPerSecond, report } from './report';
import { linesFile, scratch, TEXTS } from './rig';

const BYTES = 60e6;
const ROUNDS = 5;
const LOG = join(scratch, 'text.log');

const timestamps = 'clock';
const filter = 'wifi|mqtt';
const highlights = [
  { pattern: 'fail(ed|ure)', color: 'red' },
  { pattern: '^W ', color: 'yellow' },
  { pattern: '0x[0-9a-f]+', color: 'cyan' },
  { pattern: 'rssi -\\d+', color: 'green' },
  { pattern: 'panic|abort', color: 'magenta' },
];

/** None matches, as none does for most of a log. Three have words that many lines have. */
const triggers = [
  ...['panic', 'Guru Meditation', 'stop autoboot', 'login: $', '^Password:', '(?i)watchdog', 'assert(ion)? failed'],
  ...['HardFault|BusFault', 'Backtrace:( 0x[0-9a-f]+)+', '^rst:0x\\w+', 'Brownout', 'stack overflow in task (\\S+)'],
  ...['^(PASS|FAIL)$', 'Traceback', 'out of memory', '^E \\(\\d+\\) nvs', 'Segmentation fault'],
  ...['wifi: .*lost', 'rssi -1\\d\\d', 'mqtt.* refused'],
].map((pattern) => ({ pattern, notify: true }));

const CASES = {
  plain: { profile: {} },
  timestamps: { profile: { timestamps }, atLeast: 0.7 },
  'a filter': { profile: { filter }, atLeast: 0.7 },
  'a text log': { profile: { log: { path: LOG, format: 'text' } }, atLeast: 0.7 },
  'five highlights': { profile: { highlights }, atLeast: 0.5 },
  hex: { profile: { view: 'hex' }, atLeast: 0.4 },
  [`${triggers.length} triggers`]: { profile: { triggers }, atLeast: 0.5 },
  'timestamps, filter and highlights': { profile: { timestamps, filter, highlights }, atLeast: 0.4 },
  'timestamps, a text log and triggers': { profile: { timestamps, log: { path: LOG, format: 'text' }, triggers } },
};

async function measure(profile, file = linesFile(BYTES, TEXTS['coloured logs'])) {
  const command = ['cat', file];
  const { session, start, messages } = await prepareSession({ command, port: 'raw', mode: 'character', ...profile });
  session.resize(120, 24);
  const shown = new Promise<void>((resolve, reject) => {
    session.pane.open((text) => {
      // Looking at it also joins a string that is still in pieces, as sending it to VS Code would.
      if (text.endsWith('\x1b[5n')) queueMicrotask(() => session.pane.input('\x1b[0n'));
      if (!text.startsWith('\x1b[0;36m[')) return;
      if (text.includes('exited')) resolve();
      else reject(new Error(`The pane did not show everything: ${text}`));
    });
  });
  const began = performance.now();
  const usedBefore = process.cpuUsage();
  start();
  await shown;
  const seconds = (performance.now() - began) / 1000;
  const { user } = process.cpuUsage(usedBefore);
  await session.close();
  session.pane.dispose();
  rmSync(LOG, { force: true });
  if (session.counts.received !== BYTES) throw new Error(`Only ${session.counts.received} bytes came.`);
  if (messages.length > 0) throw new Error(`A trigger matched: ${messages.join()}`);
  return { rate: megabytesPerSecond(BYTES, seconds), userMs: user / 1000 / (BYTES / 1e6) };
}

/** The cases take turns. The rate depends on how fast a machine's ptys are, and our own processor time does not. */
async function compare(cases, file?: string) {
  const best = Object.fromEntries(Object.keys(cases).map((name) => [name, { rate: 0, userMs: Infinity }]));
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, figures] of Object.entries(best)) {
      const { rate, userMs } = await measure(cases[name].profile, file);
      figures.rate = Math.max(figures.rate, rate);
      figures.userMs = Math.min(figures.userMs, userMs);
    }
  const [first] = Object.keys(cases) as [string];
  for (const [name, { rate, userMs }] of Object.entries(best)) {
    const { atLeast } = cases[name];
    report(name, rate, 'MB/s');
    report('  processor time outside the kernel', userMs, 'ms/MB');
    if (atLeast) report(`  against ${first}`, rate / best[first]!.rate, '×', { atLeast });
  }
}

await compare(CASES);

// A poll of ten registers, and its answer.
const exchange = ['01 03 00 10 00 0A', `01 03 14 ${'04 D2 00 37 '.repeat(5)}`].map((hex) =>
  hexWithChecksum(hex, 'crc16-modbus'),
);
const polls = join(scratch, 'polls');
writeFileSync(polls, Buffer.alloc(BYTES, Buffer.concat(exchange)));
const modbus = {
  'Modbus RTU as hex': { profile: { view: 'hex' } },
  'Modbus RTU as frames': { profile: { frames: { protocol: 'modbus-rtu' } }, atLeast: 0.5 },
};
await compare(modbus, polls);
