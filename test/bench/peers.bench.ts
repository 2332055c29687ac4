// Throughput and key round trip, beside other serial terminals. Each of those sits between two ptys.
import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { requirePrograms } from '../../scripts/project.mjs';
import { until } from '../support/until.mjs';
import { megabytesPerSecond, report } from './report';
import { blockingPty, linesFile, median, scratch, sessionOnPty, start } from './rig';

const ROUNDS = 3;
const KEYS = 2000;
const OUR_BYTES = 100e6;

/** Each gets about a second of data. */
const PEERS = {
  socat: { bytes: 100e6, command: (device) => ['socat', '-,raw,echo=0', `${device},raw,echo=0`] },
  miniterm: {
    bytes: 100e6,
    command: (device) => ['/usr/bin/python3', '-m', 'serial.tools.miniterm', '--raw', '--quiet', device, '115200'],
  },
  picocom: { bytes: 16e6, command: (device) => ['picocom', '--quiet', '--baud', '115200', device] },
  tio: { bytes: 0.4e6, command: (device) => ['tio', '--mute', device] },
};

requirePrograms(
  { socat: 'socat', picocom: 'picocom', tio: 'tio', 'pyserial-miniterm': 'python3-serial' },
  'The benchmark',
);

async function withPeer(name, measure) {
  const [device, screen] = [blockingPty(), blockingPty()];
  const terminal = openSync(screen.path, constants.O_RDWR | constants.O_NOCTTY);
  const peer = start(PEERS[name].command(device.path), [terminal, terminal, 'ignore']);
  const isRaw = ({ path }) => execFileSync('stty', ['-F', path, '-a'], { encoding: 'utf8' }).includes('-icanon');
  await until(`${name} to start`, () => isRaw(device) && isRaw(screen));
  // Some discard input just after they have set the port up.
  await sleep(300);
  try {
    return await measure(device.master, screen.master);
  } finally {
    await peer.stop();
    for (const fd of [terminal, device.master, screen.master]) closeSync(fd);
  }
}

const peerRate = (name, file) =>
  withPeer(name, async (device, screen) => {
    const began = performance.now();
    const feeder = start(['cat', file], ['ignore', device, 'inherit']);
    await start(['head', '-c', String(PEERS[name].bytes)], [screen, 'ignore', 'inherit']).exited;
    const seconds = (performance.now() - began) / 1000;
    await feeder.stop();
    return megabytesPerSecond(PEERS[name].bytes, seconds);
  });

const peerRoundTrip = (name) =>
  withPeer(name, async (device, screen) => {
    const echo = start(['cat'], [device, device, 'ignore']);
    const times = Array.from({ length: KEYS }, () => {
      const began = performance.now();
      writeSync(screen, 'k');
      readSync(screen, Buffer.alloc(64));
      return performance.now() - began;
    });
    await echo.stop();
    return median(times);
  });

async function ourRate(file) {
  const log = join(scratch, 'raw.log');
  let shown = 0;
  const ours = await sessionOnPty({ log }, (text) => (shown += text.length));
  const began = performance.now();
  const feeder = start(['cat', file], ['ignore', ours.master, 'inherit']);
  await ours.receives(OUR_BYTES);
  const seconds = (performance.now() - began) / 1000;
  await feeder.exited;
  await ours.close();
  if (statSync(log).size !== OUR_BYTES || shown < OUR_BYTES) throw new Error('Bytes were lost or skipped.');
  rmSync(log);
  return megabytesPerSecond(OUR_BYTES, seconds);
}

async function ourRoundTrip() {
  let shown = () => {};
  const ours = await sessionOnPty({}, () => shown());
  const echo = start(['cat'], [ours.master, ours.master, 'ignore']);
  const times: number[] = [];
  for (let key = 0; key < KEYS; key++) {
    const began = performance.now();
    await new Promise<void>((resolve) => {
      shown = resolve;
      ours.session.pane.input('k');
    });
    times.push(performance.now() - began);
  }
  await echo.stop();
  await ours.close();
  return median(times);
}

const files = Object.fromEntries(
  [...new Set(Object.values(PEERS).map(({ bytes }) => bytes))].map((bytes) => [bytes, linesFile(bytes)]),
);
const [rates, trips] = [{}, {}] as [Record<string, number>, Record<string, number>];
for (let round = 0; round < ROUNDS; round++) {
  for (const name of ['Serial TTY', ...Object.keys(PEERS)]) {
    const peer = PEERS[name];
    rates[name] = Math.max(
      rates[name] ?? 0,
      await (peer ? peerRate(name, files[peer.bytes]) : ourRate(files[OUR_BYTES])),
    );
    trips[name] = Math.min(trips[name] ?? Infinity, await (peer ? peerRoundTrip(name) : ourRoundTrip()));
  }
}

for (const [name, rate] of Object.entries(rates)) report(`throughput, ${name}`, rate, 'MB/s');
report(
  'against the fastest peer',
  rates['Serial TTY']! / Math.max(...Object.keys(PEERS).map((name) => rates[name]!)),
  '×',
  { atLeast: 0.9 },
);
report('against picocom', rates['Serial TTY']! / rates.picocom!, '×', { atLeast: 5 });
for (const [name, trip] of Object.entries(trips)) report(`key round trip, ${name}`, trip, 'ms');
report('against picocom', trips['Serial TTY']! / trips.picocom!, '×', { atMost: 2 });
