import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { extension } from '../../../src/extension';
import { EventEmitter, inert, state } from '../../support/fake-vscode';
import { openFiles } from '../../support/far-end';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

const LAST = { demo: true };

/** Opens the profile `board`, and reloads into other settings. Sessions come back in order, so `last` ends that. */
async function reload(before, after, meanwhile: (window) => unknown = () => {}, { inFormat1 = false } = {}) {
  const first = openWindow({ profiles: { user: { board: before, last: LAST } } });
  await first.command('openProfile', 'board');
  await meanwhile(first);
  await first.command('openProfile', 'last');
  const remembered = () => first.workspaceState.get('sessions', []);
  await until('them to be stored', () => remembered().at(-1)?.request === 'last');
  const stored = await first.close();
  if (inFormat1) for (const session of remembered()) delete session.target;
  const second = openWindow({ profiles: { user: { board: after, last: LAST } }, stored });
  await second.connected('last');
  return { ...second, names: second.api.sessions.map(({ name }) => name) };
}

describe('after a reload', () => {
  test.each([false, true])('a profile opens the device that it names now (format 1: %s)', async (inFormat1) => {
    const [old, now] = [createFarEnd(), createFarEnd()];
    const change = async (window) => (await window.session('board')).setAttributes('port', '300');
    await reload({ device: old.path }, { device: now.path, baudRate: 57600 }, change, { inFormat1 });
    expect([old.isLocked(), now.isLocked(), now.stty('speed')]).toEqual([false, true, '57600']);
  });

  test("live changes come back on top of the profile's edits", async () => {
    const far = createFarEnd();
    const change = async (window) => {
      await (await window.session('board')).setAttributes('port', 'cstopb');
      await window.command('setFilter', 'kept');
    };
    await reload({ device: far.path }, { device: far.path, baudRate: 9600, timestamps: 'delta' }, change);
    await far.send('hidden\nkept\n');
    await until('the line', () => state.panes.board!.includes('kept'));
    expect(far.flags()).toEqual(expect.arrayContaining(['9600', 'cstopb']));
    expect(state.panes.board).toMatch(/\[\+ +0\.000\]/);
    expect(state.panes.board).not.toContain('hidden');
  });

  test('a profile that has become a program is not run', async () => {
    const { names } = await reload({ device: createFarEnd().path }, { command: 'cat' });
    expect([names, state.panes.board, state.messages]).toEqual([['last'], undefined, []]);
  });

  test('a session that another extension opened is left to it', async () => {
    const profile = { device: createFarEnd().path };
    const { names } = await reload(profile, profile, ({ api }) => api.open({ device: createFarEnd().path }));
    expect(names).toEqual(['board', 'last']);
  });

  test('a log that failed to open is tried again, and one that was stopped is not', async () => {
    const [log, far] = [join(scratchFolder(), 'logs', 'board.log'), createFarEnd()];
    const profile = { device: far.path, log };
    writeFileSync(dirname(log), 'in the way');
    const window = await reload(profile, profile, () => rmSync(dirname(log)));
    await far.send('logged');
    await until('the log', () => readFileSync(log, 'utf8') === 'logged');
    await window.close();

    const stopped = { device: far.path, log: `${log}.2` };
    const again = await reload(stopped, { ...stopped, log: `${log}.3` }, ({ command }) => command('stopLog', 'board'));
    expect([again.names, existsSync(`${log}.3`)]).toEqual([['board', 'last'], false]);
  });
});

test('at shutdown every session closes, although nothing can be stored', async () => {
  const [folder, far] = [scratchFolder(), createFarEnd()];
  const window = openWindow();
  await window.api.open({ virtual: join(folder, 'ttyV0') });
  await window.api.open({ device: far.path, log: join(folder, 'board.log') });
  await far.send('last words');
  await until('them', () => Object.values(state.panes).join().includes('last words'));
  window.globalState.update = window.workspaceState.update = () => Promise.reject(new Error('Canceled'));
  await window.close();
  const masters = openFiles().filter((file) => file.endsWith('ptmx'));
  expect([far.isLocked(), masters.length, readFileSync(join(folder, 'board.log'), 'utf8')]).toEqual([
    false,
    1,
    'last words',
  ]);
});

describe("the terminal's + menu leaves no port locked", () => {
  test.each([
    ['when VS Code cancels', ({ cancelled }) => cancelled.fire()],
    [
      'when the terminal is closed before it opens',
      ({ options }) => state.terminalClosed.fire({ creationOptions: options }),
    ],
    ['when the terminal never comes', () => vi.advanceTimersByTime(60_000)],
  ])('%s', async (_, act) => {
    const [far, cancelled] = [createFarEnd(), new EventEmitter()];
    const { api } = openWindow({ profiles: { user: { board: { device: far.path } } } });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const token = { isCancellationRequested: false, onCancellationRequested: cancelled.event };
    const { options } = await state.terminalProfile.provideTerminalProfile(token);
    expect(far.isLocked()).toBe(true);
    act({ cancelled, options });
    await until('the lock to be free', () => !far.isLocked());
    expect(api.sessions).toEqual([]);
  });
});

test('a + menu entry that was cancelled while its list was open does not open the port', async () => {
  const [far, log] = [createFarEnd(), join(scratchFolder(), 'board.log')];
  openWindow({ profiles: { user: { board: { device: far.path, log } } } });
  const token = { isCancellationRequested: true, onCancellationRequested: new EventEmitter().event };
  await state.terminalProfile.provideTerminalProfile(token);
  // The log is opened after the port.
  expect(existsSync(log)).toBe(false);
});

test('each feature has code for exactly the commands in its manifest', async () => {
  for (const manifest of extension.manifests) {
    const glue = (await manifest.glue()).default(inert());
    expect(Object.keys(glue.commands).sort()).toEqual(Object.keys(manifest.commands).sort());
  }
});
