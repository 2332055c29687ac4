// format-2 holds what commit ebb6692 wrote in the folder /tmp/project, on ptys. It is never written again.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow, paneShows } from './window';

const FIXTURES = join(import.meta.dirname, 'format-2');
const WRITTEN_IN = '/tmp/project';
const DEVICES = ['board', 'meter', 'quiet', 'typed'];

const logsIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(join(folder, 'logs')).map((name) => [name, readFileSync(join(folder, 'logs', name), 'latin1')]),
  );

/** The digests that version 2 stored depend on the folder, so they are worked out here as that version did. */
function digestsFor(folder: string) {
  const device = (name) => ({ kind: 'device', query: join(folder, name) });
  const digested = [...DEVICES.map(device), { kind: 'virtual', path: join(folder, 'ttyV0') }];
  const secretsOwner = [folder, 'board', device('board')];
  return [...digested, secretsOwner].map((value) =>
    createHash('sha256').update(JSON.stringify(value)).digest('base64url'),
  );
}

function movedTo(folder: string, name: string) {
  let text = readFileSync(join(FIXTURES, name), 'utf8').replaceAll(WRITTEN_IN, folder);
  for (const [index, digest] of digestsFor(WRITTEN_IN).entries())
    text = text.replace(digest, digestsFor(folder)[index]!);
  return JSON.parse(text);
}

async function upgrade() {
  const folder = scratchFolder();
  cpSync(join(FIXTURES, 'logs'), join(folder, 'logs'), { recursive: true });
  const [board, meter, quiet, typed] = DEVICES.map((name) => {
    const far = createFarEnd();
    symlinkSync(far.path, join(folder, name));
    return far;
  });
  const stored = movedTo(folder, 'state.json');
  const vault = movedTo(folder, 'secrets.json');
  const window = openWindow({ folder, profiles: movedTo(folder, 'profiles.json'), stored, vault });
  await window.connected('typed');
  return { ...window, board: board!, meter: meter!, quiet: quiet!, typed: typed!, folder, stored };
}

test('every session comes back, in its state and with its live settings and shares', async () => {
  const { api, session, board, meter, quiet, folder } = await upgrade();
  expect(api.sessions.map(({ name, state }) => `${name}: ${state}`)).toEqual([
    'board: connected',
    'meter: connected',
    'quiet: released',
    'simulator: connected',
    'typed: connected',
  ]);
  expect([state.messages, quiet.isLocked()]).toEqual([[], false]);
  expect(board.flags()).toEqual(expect.arrayContaining(['57600', 'igncr']));
  expect((await (await session('board')).getAttributes('pane')).echo).toBe(true);
  await paneShows(`Shared at ${folder}/ttyKept.`);
  await paneShows('Shared at tcp://127.0.0.1:');
  expect(state.panes.board).not.toContain('ttyStopped');

  await board.send('it will fail\n');
  await paneShows('fail');
  expect(state.panes.board).toMatch(/\[\+ +\d\.\d+\] .*it will \x1b\[0;1;31mfail/);
  await meter.send(Buffer.from('0203000000018439010300000001840a', 'hex'));
  await paneShows('unit 1, read holding registers', 'meter');
  expect(state.panes.meter).not.toContain('unit 2');
});

test('the stored secret is sent without a question, and triggers answer', async () => {
  const { board } = await upgrade();
  await board.send('Password: ');
  expect(await board.receiveLike('hunter2-of-format-2\r')).toBe('hunter2-of-format-2\r');
  await board.send('\nping\n');
  expect(await board.receiveLike('pong\r')).toBe('pong\r');
  expect(state.questions).toEqual([]);
});

test('logs go on where they were, and a stopped one stays stopped', async () => {
  const { board, meter, typed, close, folder } = await upgrade();
  await board.send('again\n');
  await meter.send(Buffer.from('010300000001840a', 'hex'));
  await typed.send('after\r\n');
  await Promise.all([paneShows('again'), paneShows('holding', 'meter'), paneShows('after', 'typed')]);
  await close();

  const [before, after] = [logsIn(FIXTURES), logsIn(folder)];
  const added = (name) => after[name]!.slice(before[name]!.length).replace(/^\[[\dT:.+-]+\] /, '');
  for (const name of Object.keys(before)) expect(after[name]!.startsWith(before[name]!), name).toBe(true);
  expect(Object.fromEntries(Object.keys(after).map((name) => [name, added(name)]))).toEqual({
    'board.txt': 'RX again\n',
    'meter.txt': 'RX    8  01 03 00 00 00 01 84 0A  ok  unit 1, read holding registers: address 0, count 1\n',
    'quiet.log': '',
    'typed.log': 'after\r\n',
  });
});

test('all that was stored is stored again', async () => {
  const { close, stored, workspaceState } = await upgrade();
  const withoutIdentity = (sessions) => sessions.map((session) => ({ ...session, identity: undefined }));
  await until('a new pty to be stored', () => {
    const { identity } = workspaceState.get('sessions', [])[0];
    return identity.ptyStamp !== stored.workspaceState.sessions[0].identity.ptyStamp;
  });
  await paneShows('Shared at tcp://');
  const after = await close();
  expect(withoutIdentity(workspaceState.get('sessions', []))).toEqual(withoutIdentity(stored.workspaceState.sessions));
  expect(after.globalState).toMatchObject(stored.globalState);
});
