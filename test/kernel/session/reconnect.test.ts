import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { parseStty } from '../../../src/termios';
import { FarEnd, openFiles, threadCount } from '../../support/far-end';
import { prepareSession } from '../../support/headless-session';
import { connect, createFarEnd, openSession, scratchFolder, socket } from '../../support/session';
import { watchTimers } from '../../support/timers';
import { until } from '../../support/until.mjs';

describe('a lost device', () => {
  test('is waited for in the same pane, and gets the live settings back', async () => {
    const board = socket();
    const first = board.plug();
    const { session, shows, reaches, type, screen } = await openSession({ device: board.path });
    const states: string[] = [];
    session.onDidChangeState((state) => states.push(state));
    await session.by('person').setAttributes('port', parseStty('57600 cstopb'));
    await first.send('old text\n');
    await shows('old text');

    board.unplug(first);
    await reaches('waiting');
    type('typed while away');
    await shows('What you type is not sent.');
    await expect(session.by('person').write(Buffer.from('x'))).rejects.toThrow('is waiting for its device');

    const second = createFarEnd();
    second.stty('-echo');
    await second.send('BOOT\n');
    board.plug(second);
    await shows(/old text\n\[Lost .*Waiting for it…\]\n.*\n\[Connected to .* at 57600 8N2\.\]\nBOOT/);
    type('now');
    expect(await second.receiveLike('now')).toBe('now');
    expect(states).toEqual(['waiting', 'connected']);
    expect(screen()).not.toContain('does not exist');
  });

  test('is retried while something unusable has its name', async () => {
    const board = socket();
    const first = board.plug();
    const { reaches, shows } = await openSession({ device: board.path });
    board.unplug(first);
    await reaches('waiting');
    writeFileSync(board.path, '');
    await shows('is not a terminal device');
    board.plug();
    await reaches('connected');
  });

  test("a bare pty is not reopened, since its number may be anyone's by then", async () => {
    const { far, reaches, shows } = await connect();
    far.close();
    await reaches('waiting');
    await shows('so it is not reopened unasked');
  });

  test('a link that was left behind is not followed to a stranger', async () => {
    const [board, inner] = [socket(), socket('inner')];
    const first = inner.plug();
    board.plug(inner as never);
    const { session, reaches } = await openSession({ device: board.path });
    inner.unplug(first);
    await reaches('waiting');
    const stranger = inner.plug();
    await expect(session.endpoint.open({ unasked: true })).rejects.toThrow('is not there');
    expect(stranger.flags()).toContain('icanon');
  });
});

test('a profile can wait for a device that is not there yet', async () => {
  const board = socket('ttyACM3');
  const pattern = board.path.replace(/3$/, '*');
  await expect(openSession({ device: pattern })).rejects.toThrow(`No device matches ${pattern}`);
  const { session, reaches } = await openSession({ device: pattern, wait: true });
  expect(session.state).toBe('waiting');
  board.plug();
  await reaches('connected');
  expect(session.address).toBe(board.path);
});

test('several matches ask', async () => {
  const folder = scratchFolder();
  const boards = ['tty10', 'tty9'].map((name) => socket(name, folder));
  for (const board of boards) board.plug();
  let offered;
  const choose = (matches) => Promise.resolve((offered = matches)[1]);
  const { session } = await openSession({ device: join(folder, 'tty*') }, { choosePort: choose });
  expect(offered.map(({ path }) => path)).toEqual([boards[1]!.path, boards[0]!.path]);
  expect(session.address).toBe(boards[0]!.path);
});

describe('release and resume', () => {
  test('frees the lock, stays away, and comes back with the live settings', async () => {
    const { far, session, shows } = await connect({ flow: 'xonxoff' });
    await session.by('person').setAttributes('port', parseStty('9600'));
    await session.by('person').release();
    expect([session.state, far.isLocked(), openFiles().includes(far.path)]).toEqual(['released', false, false]);
    far.stty('460800');

    await session.by('person').resume();
    expect(far.flags()).toEqual(expect.arrayContaining(['9600', 'ixoff']));
    await far.send('flashed');
    await shows('flashed');
  });

  test('a release while waiting stops the retries, and a resume before the device is back waits', async () => {
    const board = socket();
    const { session, reaches } = await openSession({ device: board.path, wait: true });
    await session.by('person').release();
    const witness = await openSession({ device: socket('witness', join(board.path, '..')).path, wait: true });
    const far = board.plug();
    socket('witness', join(board.path, '..')).plug();
    await witness.reaches('connected');
    expect([session.state, far.isLocked()]).toEqual(['released', false]);

    board.unplug(far);
    await session.by('person').resume();
    expect(session.state).toBe('waiting');
    board.plug();
    await reaches('connected');
  });

  test('a program has no port to release', async () => {
    const { session } = await openSession({ command: 'cat' });
    await expect(session.by('person').release()).rejects.toThrow('has no port to release');
  });
});

test('200 cycles of open, replug and close leave descriptors, listeners, threads and timers where they began', async () => {
  const board = socket();
  async function cycle() {
    const first = board.plug(FarEnd.create());
    const { session, start } = await prepareSession({ device: board.path });
    start();
    board.unplug(first);
    await until('the loss', () => session.state === 'waiting');
    const second = board.plug(FarEnd.create());
    await until('the return', () => session.state === 'connected');
    await session.close();
    session.pane.dispose();
    board.unplug(second);
  }
  const holdings = async () => {
    await nextTurn();
    const listeners = process.eventNames().map((name) => process.listenerCount(name));
    return { descriptors: openFiles().length, listeners, threads: threadCount() };
  };
  await cycle();
  const before = await holdings();
  const timers = watchTimers();
  for (let round = 0; round < 200; round++) await cycle();
  await until('the timers to end', () => timers.live() === 0).finally(timers.stop);
  expect(timers.started()).toBeGreaterThanOrEqual(200);
  expect(await holdings()).toEqual(before);
}, 180_000);
