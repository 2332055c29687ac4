import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PortError } from '../../../src/ports';
import { Rfc2217Port } from '../../../src/ports/network/rfc2217-port';
import { TtySession } from '../../../src/session';
import { checkMove } from '../../../src/session/states/states';
import { FarEnd, openFiles } from '../../support/far-end';
import { memoryStore } from '../../support/headless-host';
import { prepareSession } from '../../support/headless-session';
import { resolveProfile } from '../../support/profiles';
import { connect, endBy, openSession, scratchFolder, socket } from '../../support/session';
import { until } from '../../support/until.mjs';
import { scriptedServer } from '../network/servers';

describe('closed is the end', () => {
  test.each(['connected', 'waiting', 'released'] as const)('no move leads from it to %s', (state) => {
    expect(() => checkMove('closed', state)).toThrow('cannot become');
  });

  test.each(['there', 'absent'])(
    'for a session closed between prepare and start, with its device %s',
    async (device) => {
      const board = socket();
      const early = device === 'there' ? board.plug() : undefined;
      const { session, start } = await prepareSession({ device: board.path, wait: true });
      await session.close();
      start();
      // It takes a few retries to connect.
      const witness = socket();
      const { reaches } = await openSession({ device: witness.path, wait: true });
      const far = early ?? board.plug();
      witness.plug();
      await reaches('connected');
      expect([session.state, far.isLocked()]).toEqual(['closed', false]);
      await expect(session.by('person').resume()).rejects.toThrow('is closed');
    },
  );
});

describe('releases are counted by holder', () => {
  const [firmware, notes] = [
    { role: 'task', name: 'Upload firmware' },
    { role: 'task', name: 'Upload notes' },
  ] as const;

  test('the port comes back when the last task has given it back', async () => {
    const { session, far } = await connect();
    await Promise.all([session.by(firmware).release(), session.by(notes).release()]);
    await session.by(notes).resume();
    await session.by(notes).resume();
    expect([session.state, far.isLocked()]).toEqual(['released', false]);
    await session.by(firmware).resume();
    expect(session.state).toBe('connected');
  });

  test("a release by the user outlasts a task's, and Resume Port overrides them all", async () => {
    const { session } = await connect();
    await session.by(firmware).release();
    await session.by('person').release();
    await session.by(firmware).resume();
    expect(session.state).toBe('released');
    await session.by(notes).release();
    await session.by('person').resume();
    expect(session.state).toBe('connected');
  });
});

describe.each(['close', 'release'] as const)('%s', (end) => {
  test('lets a paced queue leave', async () => {
    const { far, session, type, screen } = await connect({ charDelay: 20 });
    type('reboot\r');
    await endBy(session, end);
    expect([String(far.take()), screen().includes('not sent')]).toEqual(['reboot\r', false]);
  });

  test('gives it a second, and says how much was left', async () => {
    const { far, session, shows } = await connect({ lineDelay: 60_000 });
    const written = expect(session.by('person').write(Buffer.from('one\rtwo\r'))).rejects.toThrow(/closed|released/);
    await Promise.all([endBy(session, end), written]);
    await shows('About 4 bytes were not sent.');
    expect(String(far.take())).toBe('one\r');
  });
});

test('a release for a task does not wait for output that is still leaving', async () => {
  const server = await scriptedServer();
  const { session, shows } = await openSession({ device: server.device, baudRate: 9600 });
  await session.by('person').write(Buffer.alloc(4000, 'a'));
  const looks = vi.spyOn(Rfc2217Port.prototype, 'unsentBytes');
  onTestFinished(() => looks.mockRestore());
  await session.by({ role: 'task', name: 'Upload' }).release();
  await shows('bytes were not sent');
  expect(looks).toHaveBeenCalledTimes(1);
});

test('a line typed while the port is released is not sent, then or later', async () => {
  const { far, session, type, shows } = await connect({ mode: 'line' });
  await session.by('person').release();
  type('erase all');
  await shows('What you type is not sent.');
  await session.by('person').resume();
  type('ok\r');
  expect(await far.receiveLike('ok\n')).toBe('ok\n');
});

test("another program's change to the open port counts as the user's, unless it was given the lock", async () => {
  const { far, session } = await connect();
  const cycle = async () => (
    await session.by('person').release(),
    await session.by('person').resume(),
    far.stty('speed')
  );
  far.stty('9600');
  expect(await cycle()).toBe('9600');
  await session.setLocked(false);
  far.stty('460800');
  await session.getAttributes('port');
  expect(await cycle()).toBe('9600');
});

test('a device that returns without permission says so, once', async () => {
  let tries = 0;
  const open = () =>
    Promise.reject(tries++ === 0 ? new PortError('Gone.', 'ENOENT') : new PortError('Permission denied.', 'EACCES'));
  const session = new TtySession(
    { kind: 'device', label: 'board', open },
    resolveProfile({ demo: true, wait: true }).settings,
  );
  onTestFinished(() => session.close());
  let shown = '';
  session.pane.open((text) => (shown += text));
  (await session.prepare())();
  await until('the reason', () => shown.includes('Permission denied.'));
  // Not at the first try: udev grants access a moment after the device appears.
  const told = tries;
  await until('another try', () => tries > told);
  expect([told > 2, shown.split('Permission').length - 1]).toEqual([true, 1]);
});

test('a virtual port closes, with its log whole, although nothing can be stored', async () => {
  const [virtual, log] = ['ttyV0', 'board.log'].map((name) => join(scratchFolder(), name)) as [string, string];
  const userState = { ...memoryStore(), update: () => Promise.reject(new Error('Canceled')) };
  const { session, shows } = await openSession({ virtual, log }, { userState });
  const other = FarEnd.open(virtual);
  await other.send('last words');
  await shows('last words');
  other.close();
  await session.close();
  const ptys = openFiles().filter((file) => file.endsWith('ptmx'));
  expect([session.state, readFileSync(log, 'utf8'), ptys]).toEqual(['closed', 'last words', []]);
});

test('a profile edited just as the device goes is applied when it returns', async () => {
  const board = socket();
  const first = board.plug();
  const { session, reaches } = await openSession({ device: board.path });
  const editing = session.reconfigure(resolveProfile({ device: board.path, baudRate: 9600 }).settings);
  board.unplug(first);
  await editing;
  await reaches('waiting');
  const far = board.plug();
  await reaches('connected');
  expect(far.stty('speed')).toBe('9600');
});

test('attributes that are read while a release restores the old ones are not taken for wanted', async () => {
  const { far, session } = await connect({ baudRate: 9600 });
  for (let round = 0; round < 30; round++) {
    const releasing = session.by('person').release();
    while (session.state !== 'released') await Promise.allSettled([session.getAttributes('port'), nextTurn()]);
    await releasing;
    await session.by('person').resume();
    expect(far.stty('speed')).toBe('9600');
  }
});
