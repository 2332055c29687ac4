// What docs/tasks.md promises of its profiles, each with a pty in place of the port that it names.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type ParseError } from 'jsonc-parser';
import { expect, test } from 'vitest';
import logFields from '../../../src/features/log/fields';
import { state } from '../../support/fake-vscode';
import { resolveProfile, surroundings } from '../../support/profiles';
import { connect, connectWired, createFarEnd, scratchFolder, socket } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

const TASKS = readFileSync('docs/tasks.md', 'utf8').split(/^## /m).slice(1);
const syntaxErrors: ParseError[] = [];
const PROFILES: Record<string, object> = Object.fromEntries(
  TASKS.flatMap((task) => [...task.matchAll(/```jsonc\n([^]*?)```/g)]).flatMap(([, text]) =>
    Object.entries(parse(`{${text}}`, syntaxErrors, { allowTrailingComma: true })['serialTty.profiles']),
  ),
);

const withoutPort = (name: string) =>
  Object.fromEntries(Object.entries(PROFILES[name]!).filter(([field]) => field !== 'usb' && field !== 'device'));

/** In a window whose workspace has the profile. */
function windowWith(name: string, device: string) {
  const folder = scratchFolder();
  return { folder, ...openWindow({ folder, profiles: { workspace: { [name]: { ...withoutPort(name), device } } } }) };
}

async function opened(name: string) {
  const far = createFarEnd();
  const window = windowWith(name, far.path);
  await window.command('openProfile', name);
  return { far, window, session: await window.connected(name) };
}

const inWorkspace = surroundings({ folder: '/project' });

test('each of the twelve tasks has a profile that reads as it is written', () => {
  expect([TASKS.length, syntaxErrors]).toEqual([12, []]);
  const kinds = Object.entries(PROFILES).map(
    ([name, written]) => resolveProfile(written, inWorkspace, name).target.kind,
  );
  expect(kinds).toEqual(TASKS.map(() => 'device'));
});

test('an Arduino is read at 9600 with the time of each line, and gets an edited line with LF', async () => {
  const { far, shows, type } = await connect(withoutPort('arduino'));
  await far.send('A0: 512\r\n');
  await shows(/\d\d:\d\d:\d\d.* A0: 512/);
  type('led of\x7fn\r');
  expect([await far.receiveLike('led on\n'), far.stty('speed')]).toEqual(['led on\n', '9600']);
});

test.each(['Upload', 'Flash the board'])(
  'an ESP32 is left to the task "%s", and read again afterwards',
  async (name) => {
    const { far, session } = await opened('esp32');
    const execution = { task: { name, source: 'shell' } };
    state.taskStarted.fire({ execution });
    await until('the release', () => session.state === 'released' && !far.isLocked());
    state.taskEnded.fire({ execution });
    await until('the connection', () => session.state === 'connected');
    await far.send('rst:0x1\r\n');
    await until('the boot message', () => state.panes.esp32?.includes('rst:0x1'));
  },
);

test('an ESP32 gets RTS alone from Reset Board, and not from the opening', async () => {
  const { session, wire } = await connectWired(withoutPort('esp32'));
  expect(wire.history).toEqual(['DTR+RTS', '']);
  await session.by('person').resetBoard(resolveProfile(PROFILES.esp32).reset!);
  expect(wire.history.slice(2)).toEqual(['RTS', '']);
});

test('a modem gets a typed command with CR, which the pane shows', async () => {
  const { far, shows, type } = await connect(withoutPort('modem'));
  type('AT\r');
  expect(await far.receiveLike('AT\r')).toBe('AT\r');
  await far.send('\r\nOK\r\n');
  await shows(/^AT\s+OK/m);
});

test('a modem gets its macros', async () => {
  const { far, window } = await opened('modem');
  for (const macro of ['signal', 'end SMS']) await window.command('runMacro', macro);
  expect(await far.receiveLike('AT+CSQ\r\x1a')).toBe('AT+CSQ\r\x1a');
});

test('the overnight log begins with the window, has dates, and goes on after a replug', async () => {
  const board = socket();
  const first = board.plug();
  const { folder, connected } = windowWith('overnight', board.path);
  const logs = join(folder, 'logs');
  const logged = () =>
    (existsSync(logs) ? readdirSync(logs) : []).map((name) => readFileSync(join(logs, name), 'utf8'));
  const session = await connected('overnight');
  await first.send('dusk\r\n');
  await until('the first line', () => logged().join().includes('dusk'));

  board.unplug(first);
  await until('the loss', () => session.state === 'waiting');
  const second = board.plug();
  await connected('overnight');
  await second.send('dawn\r\n');
  await expect
    .poll(logged, { timeout: 30_000 })
    .toEqual([expect.stringMatching(/\d{4}-\d\d-\d\dT.* dusk\n[^]*T.* dawn\n/)]);
  expect(resolveProfile(PROFILES.overnight, inWorkspace).settingsOf(logFields)?.maxBytes).toBe(50e6);
});

test('a console gets every key as it is', async () => {
  const { far, type } = await connect(withoutPort('console'));
  const keys = '\r\x03\x13\x1a\x1b[A';
  type(keys);
  expect(await far.receiveLike(keys)).toBe(keys);
});

test('a console can be told the size of the pane', async () => {
  const { far, window } = await opened('console');
  await window.command('sendSize');
  expect(await far.receiveLike('stty rows 24 cols 100\r')).toBe('stty rows 24 cols 100\r');
});

test('the router is logged in at each prompt, with one question', async () => {
  const { far } = await opened('router');
  state.answers.push('s3cret');
  expect(await far.receiveLike('\r')).toBe('\r');
  for (const boot of ['', 'reboot\r\n']) {
    await far.send(`${boot}\r\nrouter login: `);
    expect(await far.receiveLike('root\r')).toBe('root\r');
    await far.send('root\r\nPassword: ');
    expect(await far.receiveLike('s3cret\r')).toBe('s3cret\r');
    await far.send('\r\nLast login: today\r\nroot@router:~# ');
  }
  expect([state.questions.length, state.messages]).toEqual([1, []]);
});

test("the bench's test passes only at PASS", async () => {
  const { far, session } = await opened('bench');
  const run = (output: string) =>
    Promise.all([session.runMacro('self-test'), far.receive(5).then(() => far.send(output))]);
  await run('adc: PASS\r\nPASS\r\n');
  await expect(run('adc: PASS\r\nFAIL: dac\r\n')).rejects.toThrow('FAIL: dac');
});

test('the meter shows the letters that UTF-8 cannot read', async () => {
  for (const [profile, shown] of [
    [{}, 'caf\ufffd noir'],
    [withoutPort('meter'), 'café noir'],
  ] as const) {
    const { far, shows } = await connect(profile);
    await far.send(Buffer.from('café noir\r\n', 'latin1'));
    await shows(shown);
  }
});

test("the profile for udev's link waits until that is there", async () => {
  const board = socket();
  const window = windowWith('board', board.path);
  await window.command('openProfile', 'board');
  expect((await window.session('board')).state).toBe('waiting');
  board.plug();
  await window.connected('board');
});
