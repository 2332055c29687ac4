// Memory, many sessions at once, the return after a replug, and what an idle session costs.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { openSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FarEnd } from '../support/far-end';
import { prepareSession } from '../support/headless-session';
import { blockHost } from '../support/stall.mjs';
import { watchTimers } from '../support/timers';
import { until } from '../support/until.mjs';
import { report } from './report';
import { LINE, linesFile, scratch, sessionOnPty, start } from './rig';

const SESSIONS = 32;
const BYTES_PER_SECOND = 300_000;
const SECONDS = 10;

/** In a process of its own. Prints its peak resident memory in MB. */
async function passThrough(file, copies) {
  const log = join(scratch, 'raw.log');
  const ours = await sessionOnPty({ log });
  const bytes = statSync(file).size * copies;
  start(['cat', ...Array(copies).fill(file)], ['ignore', ours.master, 'inherit']);
  await ours.receives(bytes);
  await ours.close();
  if (statSync(log).size !== bytes) throw new Error('The log is not whole.');
  console.log(Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]) / 1000);
}

function memory() {
  const file = linesFile(100e6);
  const peak = (copies) =>
    Number(execFileSync(process.execPath, [process.argv[1]!, file, String(copies)], { encoding: 'utf8' }));
  const [small, large] = [peak(1), peak(10)];
  report('peak memory, 100 MB through', small, 'MB');
  report('peak memory, 1 GB through', large, 'MB');
  report('difference', Math.abs(large - small), 'MB', { atMost: 20 });
}

/** Like a UART it keeps to its rate and never waits: what the pty has no room for is lost. Prints its seconds. */
const UARTS = `
  import os, time
  line = ${JSON.stringify(LINE)}.encode() * 400
  sent, total, began = 0, ${BYTES_PER_SECOND * SECONDS}, time.monotonic()
  for fd in range(3, ${3 + SESSIONS}): os.set_blocking(fd, False)
  while sent < total:
    time.sleep(0.002)
    count = min(int((time.monotonic() - began) * ${BYTES_PER_SECOND}) - sent, total - sent, 2048)
    for fd in range(3, ${3 + SESSIONS}):
      try: os.write(fd, line[sent % 80:][:count])
      except BlockingIOError: pass
    sent += count
  print(time.monotonic() - began)
`.replaceAll('\n  ', '\n');

async function manySessions() {
  const logs = Array.from({ length: SESSIONS }, (_, index) => join(scratch, `${index}.log`));
  const all = await Promise.all(logs.map((log) => sessionOnPty({ log, baudRate: 3_000_000 })));
  const began = performance.now();
  const elapsed = join(scratch, 'elapsed');
  const uarts = start(
    ['python3', '-c', UARTS],
    ['ignore', openSync(elapsed, 'w'), 'inherit', ...all.map(({ master }) => master)],
  );
  for (let stall = 0; stall < SECONDS / 2; stall++) {
    await sleep(began + 500 + 2000 * stall - performance.now());
    blockHost(1000);
  }
  await uarts.exited;
  const seconds = Number(readFileSync(elapsed, 'utf8'));
  await sleep(500);
  await Promise.all(all.map((ours) => ours.close()));

  const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
  const expected = digest(Buffer.alloc(BYTES_PER_SECOND * SECONDS, LINE));
  report(
    `${SESSIONS} sessions, host blocked 1 s in 2: the rate of each`,
    (BYTES_PER_SECOND * SECONDS * 10) / seconds / 1e6,
    'Mbaud',
    { atLeast: 2.9 },
  );
  report(
    'bytes lost',
    logs.reduce((sum, log) => sum + BYTES_PER_SECOND * SECONDS - statSync(log).size, 0),
    '',
    { atMost: 0 },
  );
  report('logs that differ from the wire', logs.filter((log) => digest(readFileSync(log)) !== expected).length, '', {
    atMost: 0,
  });
}

async function replug() {
  const link = join(scratch, 'board');
  const { session, start: begin } = await prepareSession({ device: link, wait: true });
  begin();
  let slowest = 0;
  for (let round = 0; round < 30; round++) {
    await sleep(Math.random() * 100);
    const far = FarEnd.create();
    const began = performance.now();
    symlinkSync(far.path, link);
    await new Promise<void>((resolve) => {
      const subscription = session.onDidChangeState(() => (subscription.dispose(), resolve()));
    });
    slowest = Math.max(slowest, performance.now() - began);
    rmSync(link);
    far.close();
    await until('the loss', () => session.state === 'waiting');
  }
  await session.close();
  report('back after a replug, slowest of 30', slowest, 'ms', { atMost: 250 });
}

/** The newest thread is the reader: Node has started its own by then. */
function readerWakes() {
  const newest = Math.max(...readdirSync('/proc/self/task').map(Number));
  return Number(
    /^voluntary_ctxt_switches:\s*(\d+)/m.exec(readFileSync(`/proc/self/task/${newest}/status`, 'utf8'))![1],
  );
}

async function idle() {
  const timers = watchTimers(/./);
  const ours = await sessionOnPty({ log: join(scratch, 'idle.log') });
  ours.session.pane.input('k');
  await sleep(500);
  const before = timers.started();
  await sleep(2000);
  // One of those started, and the one that has only just fired, is the wait above.
  report('timers of an idle session over 2 s', timers.started() - before - 1 + Math.max(0, timers.live() - 1), '', {
    atMost: 0,
  });
  timers.stop();
  const wakesBefore = readerWakes();
  const cpuBefore = process.cpuUsage();
  await sleep(5000);
  const { user, system } = process.cpuUsage(cpuBefore);
  report('wakes of the reader thread over 5 s', readerWakes() - wakesBefore, '', { atMost: 0 });
  report('processor time of the whole process over 5 s', (user + system) / 1000, 'ms', { atMost: 50 });
  await ours.close();
}

const [file, copies] = process.argv.slice(2);
if (file) await passThrough(file, Number(copies));
else {
  memory();
  await manySessions();
  await replug();
  await idle();
}
