// format-1 holds what commit 8641618 wrote in the folder /tmp/project, on ptys. It is never written again.
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

const FIXTURES = join(import.meta.dirname, 'format-1');
const logsIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(join(folder, 'logs')).map((name) => [name, readFileSync(join(folder, 'logs', name), 'utf8')]),
  );

async function upgrade() {
  const folder = scratchFolder();
  const read = (name) => JSON.parse(readFileSync(join(FIXTURES, name), 'utf8').replaceAll('/tmp/project', folder));
  cpSync(join(FIXTURES, 'logs'), join(folder, 'logs'), { recursive: true });
  const plug = (name) => {
    const far = createFarEnd();
    symlinkSync(far.path, join(folder, name));
    return far;
  };
  const fars = {
    board: plug('board'),
    modem: plug('modem'),
    quiet: plug('quiet'),
    picked: plug('picked'),
    typed: plug('typed'),
  };
  const window = openWindow({ folder, profiles: read('profiles.json'), stored: read('state.json') });
  await window.connected('typed');
  return { ...window, ...fars, folder };
}

test('every session comes back, in its state and with its live settings', async () => {
  const { api, session, board, quiet } = await upgrade();
  expect(api.sessions.map(({ name, state }) => `${name}: ${state}`)).toEqual([
    'The board: connected',
    'modem: connected',
    'quiet: released',
    'simulator: connected',
    'picked: connected',
    'typed: connected',
  ]);
  expect([state.messages, quiet.isLocked()]).toEqual([[], false]);
  expect(board.flags()).toEqual(expect.arrayContaining(['57600', 'igncr', 'ixon']));
  expect(await (await session('picked')).getAttributes('port')).toMatchObject({ ospeed: 31250, cstopb: true });
  expect((await (await session('The board')).getAttributes('pane')).echo).toBe(true);
  expect(state.panes['The board']).toContain('DTR and RTS were not set');

  await board.send(Buffer.from('I hidden\nE \xce\xc2 fail\n', 'latin1'));
  await until('the line', () => state.panes['The board']!.includes('fail'));
  expect(state.panes['The board']).toMatch(/\[\d\d:\d\d:\d\d\.\d+\] .*E 温 \x1b\[0;1;31mfail/);
  expect(state.panes['The board']).not.toContain('hidden');
});

test("the profiles' macros and programs work, and the last speed is offered", async () => {
  const { api, command, session, board, typed, folder } = await upgrade();
  for (const macro of ['login', 'init']) await command('runMacro', { session: 'The board', macro });
  expect(await board.receiveLike('root\r\x1b@')).toBe('root\r\x1b@');
  expect((await api.open('shell')).state).toBe('connected');

  await (await session('typed')).close();
  await command('openPort', join(folder, 'typed'));
  expect([typed.isLocked(), (await (await session('typed')).getAttributes('port')).ospeed]).toEqual([true, 74880]);
});

test('logs go on where they were, and a stopped one stays stopped', async () => {
  const { board, modem, close, folder } = await upgrade();
  await Promise.all([board.send('n'.repeat(700)), modem.send('RING\r\n')]);
  await until('both', () => logsIn(folder)['board.3.log'] && logsIn(folder)['modem.txt']!.includes('RING'));
  await close();

  const [before, after] = [logsIn(FIXTURES), logsIn(folder)];
  expect(after).toEqual({
    ...before,
    'board.3.log': before['board.log']!.padEnd(1024, 'n'),
    'board.log': 'n'.repeat(28),
    'modem.txt': expect.stringContaining(before['modem.txt']!),
  });
  expect(after['modem.txt']!.slice(before['modem.txt']!.length)).toMatch(/^\[[\dT:.+-]+\] RX RING\n$/);
});
