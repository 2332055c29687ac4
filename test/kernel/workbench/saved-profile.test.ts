import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

function withWorkspace(profiles, stored = {}) {
  const window = openWindow({ profiles, folder: scratchFolder(), stored });
  state.workspaceFile = { scheme: 'untitled' };
  return window;
}

async function reload(window, request: string) {
  await until('it to be stored', () => window.workspaceState.get('sessions', []).at(-1)?.request === request);
  const stored = await window.close();
  return withWorkspace(state.profiles, stored);
}

describe('a profile that was saved', () => {
  test.each([
    ['a speed that was left alone', '9600 igncr', '-igncr', '9600'],
    ['a speed that was changed', '9600', '57600', '57600'],
  ])("keeps %s, over the user's stty words", async (_, port, change, speed) => {
    const far = createFarEnd();
    const window = withWorkspace({ user: { board: { port } }, workspace: { board: { device: far.path } } });
    await window.command('openProfile', 'board');
    const session = await window.connected('board');
    await session.setAttributes('port', change);
    await window.command('saveProfile', { name: 'board', target: 'workspace' });
    await session.close();
    await window.command('openProfile', 'board');
    expect(far.stty('speed'), `${JSON.stringify(state.profiles.workspace)} ${state.messages.join()}`).toBe(speed);
  });

  test('does not make a reload open a device that the profile does not name', async () => {
    const [named, other] = [createFarEnd(), createFarEnd()];
    const first = withWorkspace({ workspace: { board: { device: named.path } } });
    await first.command('openPort', { device: other.path, baudRate: 9600 });
    await first.command('saveProfile', { name: 'board', target: 'user' });
    await (await reload(first, 'board')).connected('board');
    expect({ named: named.isLocked(), other: other.isLocked() }).toEqual({ named: true, other: false });
  });

  test('after an edit that was not applied, opens the edited device at a reload', async () => {
    const [old, now] = [createFarEnd(), createFarEnd()];
    const first = withWorkspace({ user: { board: { device: old.path } } });
    await first.command('openProfile', 'board');
    state.profiles.user = { board: { device: now.path } };
    state.settingsEdited.fire({ affectsConfiguration: () => true });
    await until('the offer', () => state.messages.some((message) => message.includes('has changed')));
    await first.command('saveProfile', { name: 'board', target: 'user' });
    await (await reload(first, 'board')).connected('board');
    expect([old.isLocked(), now.isLocked()]).toEqual([false, true]);
  });

  test('leaves the running session its macros', async () => {
    const far = createFarEnd();
    const window = withWorkspace({ user: { board: { device: far.path, macros: { login: 'root\\r' } } } });
    await window.command('openProfile', 'board');
    await window.command('saveProfile', { name: 'team', target: 'workspace' });
    expect(await window.command('runMacro', 'login'), state.messages.at(-1)).toBe('');
  });

  test('leaves a log with ${date} to be named anew at the next opening', async () => {
    vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const [far, folder] = [createFarEnd(), scratchFolder()];
    const toDay = (day: number) => vi.setSystemTime(new Date(2030, 0, day, 12));
    toDay(1);
    const first = withWorkspace({ user: { board: { device: far.path, log: join(folder, '${date}.log') } } });
    await first.command('openProfile', 'board');
    toDay(2);
    await first.command('saveProfile', { name: 'board', target: 'user' });
    toDay(3);
    const second = await reload(first, 'board');
    await second.connected('board');
    await far.send('day three');
    await until('the text', () => state.panes.board!.includes('day three'));
    await second.close();
    expect(readFileSync(join(folder, '2030-01-01.log'), 'utf8')).toBe('');
  });
});
