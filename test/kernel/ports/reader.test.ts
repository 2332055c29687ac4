import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, existsSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { selectPoller } from '../../../src/ports/darwin/poller';
import { loadLibc } from '../../../src/ports/posix/libc';
import { createWakePipe } from '../../../src/ports/posix/wake-pipe';
import { ENDED } from '../../../src/ports/reader/poller';
import { CAPACITY } from '../../../src/ports/reader/protocol';
import { FarEnd, openFiles, openPtyMaster, threadCount } from '../../support/far-end';
import { prepareSession } from '../../support/headless-session';
import { connect, createFarEnd, openSession, scratchFolder } from '../../support/session';
import { assertOutlastsStall, blockHost, planFor, sendFromThread } from '../../support/stall.mjs';
import { onReceived } from '../../support/traffic';
import { until } from '../../support/until.mjs';

const textLog = () => ({ path: join(scratchFolder(), 'board.log'), format: 'text' });
const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))![1]);

function blockUntil(what: string, isDone: () => boolean) {
  for (const deadline = performance.now() + 30_000; !isDone(); blockHost(20))
    if (performance.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
}

/** Returns once the thread has read it, and before the host can know. */
function sendUnnoticed(far: FarEnd, text: string) {
  const before = bytesRead();
  writeSync(far.fd, text);
  // Reading the count adds to it, by far less than the text.
  let looks = 0;
  blockUntil('the read', () => bytesRead() - before - 200 * ++looks >= text.length - 200);
}

describe('while the host is blocked', () => {
  test('every line of a sender that never waits arrives with its own time', async () => {
    const [log, plan] = [textLog(), planFor(921600)];
    const { far } = await connect({ log });
    await sendFromThread(far.fd, plan);
    await assertOutlastsStall(log.path, plan);
  });

  test('a port is read even before its pane has opened', async () => {
    const [log, plan, far] = [textLog(), planFor(460800), createFarEnd()];
    const { session, start } = await prepareSession({ device: far.path, log });
    onTestFinished(() => session.close());
    await sendFromThread(far.fd, plan);
    blockHost(1000);
    start();
    await assertOutlastsStall(log.path, plan);
  });

  test('a port holds 30 s at 3 Mbaud, then stops reading, and the pane and a text log say so', async () => {
    const { master, path } = openPtyMaster(constants.O_RDWR | constants.O_NOCTTY);
    onTestFinished(() => closeSync(master));
    const [log, folder] = [textLog(), scratchFolder()];
    const { session, received } = await openSession({ device: path, log }, { isFrozen: true });
    const notices: string[] = [];
    session.record.onEntry(
      (entry) => entry.kind === 'boundary' && entry.cause === 'missing' && notices.push(entry.text!),
    );
    const data = Buffer.from(randomBytes(CAPACITY).toString('base64').replace(/.{79}/g, '$&\n'));
    writeFileSync(join(folder, 'first'), data.subarray(0, 9_000_000));
    writeFileSync(join(folder, 'rest'), data.subarray(9_000_000));

    const sender = spawn('sh', ['-c', 'cat first; : >held; cat rest; : >all'], {
      cwd: folder,
      stdio: ['ignore', master],
    });
    blockUntil('30 s of data to be taken', () => existsSync(join(folder, 'held')));
    let last = bytesRead();
    blockUntil('reading to stop', () => (blockHost(300), -(last - (last = bytesRead())) < 1000));
    expect(existsSync(join(folder, 'all'))).toBe(false);

    await once(sender, 'exit');
    await session.close();
    expect(received().equals(data.subarray(0, received().length))).toBe(true);
    expect(received().length).toBeGreaterThan(data.length - 65536);
    expect(notices).toEqual([expect.stringContaining('Bytes may be missing here')]);
    expect(readFileSync(log.path, 'utf8')).toContain(`] [${notices[0]}]\n`);
  });
});

describe('what was read comes first, and nothing older after', () => {
  test.each([
    ['a flush', ({ session }) => session.by('person').flush('port', 'TCIFLUSH')],
    ['TCSAFLUSH', ({ session }) => session.by('person').setAttributes('port', {}, { when: 'TCSAFLUSH' })],
    ['a release', ({ session }) => session.by('person').release()],
    ['a close', ({ session }) => session.close()],
    ['a hang-up', ({ session, far }) => (far.close(), new Promise((resolve) => session.onDidChangeState(resolve)))],
  ])('%s', async (_, act) => {
    const opened = await connect();
    // The second read is kept back on the thread, since the host has not taken the first.
    for (const letter of 'ab') sendUnnoticed(opened.far, letter.repeat(3000));
    await act(opened);
    expect(String(opened.received())).toBe('a'.repeat(3000) + 'b'.repeat(3000));
  });
});

describe('the thread', () => {
  function watchThreads() {
    const started: Worker[] = [];
    const note = (worker: Worker) => started.push(worker);
    process.on('worker', note);
    onTestFinished(() => void process.off('worker', note));
    return started;
  }

  /** It notices only once something has ended its wait. */
  async function kill(worker: Worker, far: FarEnd) {
    const ended = worker.terminate();
    await far.send('.');
    await ended;
  }

  test('is one for all ports, and is gone with the last', async () => {
    await (await connect()).session.close();
    const [threads, before] = [watchThreads(), [threadCount(), openFiles().length + 2]];
    const [first, second] = [await connect(), await connect()];
    await first.session.close();
    await second.far.send('still read');
    await second.shows('still read');
    await second.session.close();
    expect([threads.length, threadCount(), openFiles().length]).toEqual([1, ...before]);
  });

  test('that dies is replaced, with every port still open, and the panes say so', async () => {
    const threads = watchThreads();
    const [device, program] = [await connect(), await openSession({ command: 'cat' })];
    const states: string[] = [];
    device.session.onDidChangeState((state) => states.push(state));
    await kill(threads[0]!, device.far);
    await device.far.send('after');
    program.type('alive\r');
    await device.shows(/Bytes may be missing here: the thread that reads it failed[^]*after/);
    await program.shows(/may be missing[^]*alive\nalive/);
    expect(states).toEqual([]);
  });

  test('that dies again at once ends the connection', async () => {
    const threads = watchThreads();
    const { far, session, shows, reaches } = await connect();
    await kill(threads[0]!, far);
    await kill(await until('the second thread', () => threads[1]), far);
    await reaches('waiting');
    await shows(/Lost .*the thread that reads it failed/);
    await session.by('person').resume();
    await far.send('back');
    await shows('back');
  });

  test('does not keep a process from exiting', () => {
    const contents = `import { openDemo } from './src/ports';
      openDemo().then((port) => (port.start({ data() {}, writable() {} }), port.catchUp())).then(() => process.exit(7));`;
    const [bundle] = buildSync({
      stdin: { contents, resolveDir: process.cwd() },
      bundle: true,
      write: false,
      platform: 'node',
      external: ['koffi', '#*-thread'],
      supported: { 'dynamic-import': false },
    }).outputFiles;
    expect(spawnSync(process.execPath, { input: bundle!.text, timeout: 30_000, killSignal: 'SIGKILL' }).status).toBe(7);
  });
});

test('stamps never go back, and are the time of day', async () => {
  const { far, session } = await connect();
  const times: number[] = [];
  onReceived(session, (_, time) => times.push(time));
  const began = Date.now();
  for (let count = 1; count <= 50; count++) {
    await far.send('x');
    await until('the byte', () => times.length === count);
  }
  const all = [began - 6, ...times, Date.now() + 6];
  expect(all).toEqual(all.toSorted((a, b) => a - b));
});

test("the wait of macOS, on Linux's own select, sees input, room, a wake and a hang-up", async () => {
  const [libc, far] = [await loadLibc(), createFarEnd().makeRaw()];
  const [waker, near] = [createWakePipe(libc), FarEnd.open(far.path)];
  onTestFinished(() => (waker.close(), near.close()));
  const poller = selectPoller(libc, waker.handle, 'select');
  const watch = Object.assign(
    poller.watch({ handle: near.fd }, () => {}),
    { wantsInput: true },
  );
  const wait = (milliseconds = Infinity) => (poller.wait([watch], milliseconds), [watch.mayHaveInput, watch.hasRoom]);

  expect(wait(1.5)).toEqual([false, false]);
  waker.wake();
  expect(wait()).toEqual([false, false]);
  await far.send('in');
  expect([wait(), watch.read(Buffer.alloc(10))]).toEqual([[true, false], 2]);
  watch.wantsRoom = true;
  expect(wait()).toEqual([false, true]);
  far.close();
  expect([wait()[0], watch.read(Buffer.alloc(10))]).toEqual([true, ENDED]);
});
