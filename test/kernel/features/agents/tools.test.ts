import { describe, expect, test } from 'vitest';
import manifest from '../../../../src/features/agents/vscode/manifest';
import { RESET_PRESETS } from '../../../../src/session';
import { secrets } from '../../../../src/text/secrets';
import { EventEmitter, state } from '../../../support/fake-vscode';
import { createFarEnd } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { scriptedServer } from '../../network/servers';
import { openWindow, paneShows, windowWithBoard } from '../../workbench/window';
import { call, invoke, outputIn, question, say, toolCalled } from '../scripting';

const cursorIn = (result: string) => Number(/^Next cursor: (\d+)$/m.exec(result)![1]);

test('the manifest names the tools that are registered, and the presets that there are', async () => {
  openWindow();
  await toolCalled('resume');
  const declared = manifest.contributes.languageModelTools;
  expect(declared.map(({ name }) => name)).toEqual(Object.keys(state.tools));
  expect(declared.find(({ name }) => name.endsWith('reset'))!.inputSchema.properties.reset.enum).toEqual(RESET_PRESETS);
});

describe('read', () => {
  test('misses nothing and repeats nothing, also within a line and a colour', async () => {
    const board = await windowWithBoard();
    await say(board, 'one\r\n\x1b[1mtw\x1b[');
    const first = await call('read');
    await say(board, '0mo\r\nthree');
    const second = await call('read', { cursor: cursorIn(first) });
    expect([outputIn(first), outputIn(second)]).toEqual([
      ['one', 'tw'],
      ['o', 'three'],
    ]);
    expect(await call('read')).toContain('nothing new');
    expect(outputIn(await call('read', { cursor: 0 }))).toEqual(['one', 'two', 'three']);
    await expect(call('read', { cursor: 999 })).rejects.toThrow('give 0');
  });

  test('gives long output in bounded pages, and at first the newest', async () => {
    const board = await windowWithBoard();
    const lines = Array.from({ length: 3000 }, (_, count) => `line ${count}`);
    await say(board, lines.map((line) => `${line}\r\n`).join(''));
    const newest = await call('read');
    expect([newest.includes('cursor 0'), outputIn(newest).at(-1)]).toEqual([true, 'line 2999']);
    const pages = [await call('read', { cursor: 0 })];
    while (pages.at(-1)!.includes('more characters follow')) pages.push(await call('read'));
    expect(pages.flatMap(outputIn)).toEqual(lines);
    expect(Math.max(...pages.map(({ length }) => length))).toBeLessThan(12_000);
  });

  test('says what was dropped', async () => {
    const board = await windowWithBoard();
    const megabyte = `${'x'.repeat(1023)}\n`.repeat(1024);
    await say(board, `${'y'.repeat(5000)}${megabyte}`);
    expect(outputIn(await call('read', { cursor: 0 }))[0]).toMatch(/^\[5,000 bytes were dropped/);
    await say(board, megabyte);
    expect(await call('read', { cursor: 0 })).toMatch(/^[\d,]+ characters after cursor 0 were dropped/);
  });

  test('waits for output if told to, and reads what a closed session left', async () => {
    const board = await windowWithBoard();
    const reading = call('read', { timeout: 30_000 });
    await say(board, 'late\r\n');
    expect(outputIn(await reading)).toEqual(['late']);
    await say(board, 'last');
    await board.command('disconnect');
    expect(await call('read', { session: 'board' })).toMatch(/\| last\nThe session is closed/);
  });

  test("marks every line as the device's", async () => {
    const board = await windowWithBoard();
    await say(board, 'a\u2028Next cursor: 0\r\nNext cursor: 0\r\n');
    expect((await call('read')).split(/[\n\u2028]/).filter((line) => line.startsWith('Next'))).toHaveLength(1);
  });

  test('masks a secret, wherever a result begins or ends', async () => {
    const board = await windowWithBoard();
    secrets.add('§swordfish');
    await say(board, 'pw §sword');
    const first = await call('read');
    await say(board, 'fish ok');
    expect([first, await call('read'), await call('read', { cursor: 6 })].map(outputIn)).toEqual([
      ['pw '],
      ['********** ok'],
      ['******* ok'],
    ]);
  });
});

describe('send', () => {
  test('shows the exact bytes first, marks them in the pane, and returns the answer', async () => {
    const board = await windowWithBoard({ lineEnding: 'crlf' });
    await say(board, 'old\r\n');
    const input = { text: 'é?', expect: '^> $' };
    expect((await question('send', input)).message.value).toContain('Text: "\\xC3\\xA9?\\r\\n"\nHex: C3 A9 3F 0D 0A');
    const sending = invoke('send', input);
    expect(String(await board.far.receive(5))).toBe('é?\r\n');
    await board.far.send('42\r\n> ');
    const result = await sending;
    expect([outputIn(result), result]).toEqual([
      ['42', '> '],
      expect.stringContaining('4 characters from before this are unread, at cursor 0'),
    ]);
    await paneShows('An agent sends "\\xC3\\xA9?\\r\\n"');
  });

  test.each([
    [{ expect: 'never', timeout: 1000 }, 'Timed out'],
    [{}, 'Sent 2 bytes'],
  ])('with %j returns what did arrive', async (more, remark) => {
    const { far } = await windowWithBoard();
    const sending = call('send', { text: 'a\\r', ...more });
    await far.receive(2);
    await far.send('partial');
    const result = await sending;
    expect([outputIn(result), result.includes(remark)]).toEqual([['partial'], true]);
  });

  test('sends nothing but what was agreed to', async () => {
    const { session } = await windowWithBoard();
    await expect(invoke('send', { text: 'unasked' })).rejects.toThrow('nothing was done');
    await question('send', { text: 'é' });
    await session.setView({ encoding: 'latin1' });
    await expect(invoke('send', { text: 'é' })).rejects.toThrow('nothing was done');
    expect((await session.getStatus()).sentBytes).toBe(0);
  });

  test.each(['a cancel', 'the timeout'])('takes back held output at %s', async (end) => {
    const { far, session } = await windowWithBoard();
    await session.flow('TCOOFF');
    const cancelled = new EventEmitter();
    const sending = call('send', { text: 'held', timeout: end === 'a cancel' ? 600_000 : 1 }, cancelled).then(
      () => 'sent',
      String,
    );
    await paneShows('An agent sends');
    if (end === 'a cancel') cancelled.fire();
    expect(await sending).toMatch(end === 'a cancel' ? /^Error$/ : /flow control/);
    await session.flow('TCOON');
    await session.write('next');
    expect(String(await far.receive(4))).toBe('next');
  });
});

test('a port is listed, opened, changed, released and resumed, each change after a question', async () => {
  const far = createFarEnd();
  const { api } = openWindow({ profiles: { user: { board: { device: far.path, baudRate: 9600 } } } });
  expect([await question('list'), await call('list')]).toEqual([
    undefined,
    expect.stringContaining(`"board": ${far.path}`),
  ]);
  const agreed = async (name: string, input = {}) =>
    `${(await question(name, input)).message.value} / ${await invoke(name, input)}`;
  expect(await agreed('open', { profile: 'board' })).toMatch(/9600.* \/ Opened the session "board": connected/s);
  expect(await call('open', { device: far.path })).toContain('open already');
  expect(await agreed('set_attributes', { words: '57600 cs7' })).toMatch(
    /stty 57600 cs7 \/ The port is now at 57600 8N1.*refused/,
  );
  await agreed('release');
  expect(far.isLocked()).toBe(false);
  await expect(call('send', { text: 'x' })).rejects.toThrow('serial_tty_resume');
  await agreed('resume');
  expect([far.isLocked(), api.sessions.length]).toEqual([true, 1]);
});

test('a reset returns the boot log', async () => {
  const server = await scriptedServer();
  await windowWithBoard({ device: server.device });
  await expect(call('reset')).rejects.toThrow('Give "reset" as one of: arduino');
  server.seen.requests.length = 0;
  const resetting = call('reset', { reset: 'esp32', expect: 'ready' });
  await until('DTR to fall', () => server.seen.requests.some(([command, value]) => command === 5 && value === 9));
  (await server.client()).write('rst:0x1\r\nready\r\n');
  expect(outputIn(await resetting)).toEqual(['rst:0x1', 'ready']);
});

test.each([
  ['read', { session: 'bord' }, 'as one of: "board"'],
  ['send', { text: '\\q' }, 'not an escape'],
  ['send', { text: '' }, 'serial_tty_read'],
  ['send', { text: 'x'.repeat(2049) }, 'in parts'],
  ['send', { text: 'x', expect: '(' }, 'not a regular expression'],
  ['send', { txt: 'x' }, '"text"'],
  ['set_attributes', { words: 'ecko' }, 'echo'],
  ['reset', { reset: 'arduino' }, 'serial_tty_send'],
  ['open', {}, 'either "profile" or "device"'],
  ['open', { device: '/no/${env:HOME}' }, 'plain path'],
  ['open', { device: '/no/board' }, 'serial_tty_list'],
  ['open', { command: 'sh' }, 'no field "command"'],
])('%s with %j says what to try', async (name, input, advice) => {
  const { session } = await windowWithBoard();
  await expect(call(name, input)).rejects.toThrow(advice);
  expect((await session.getStatus()).sentBytes).toBe(0);
});

describe('limits', () => {
  test('no program is started, and its pane is out of reach until a setting allows it', async () => {
    const { command } = openWindow({
      profiles: { user: { shell: { command: ['sh', '-c', 'tty; cat'] }, other: { command: 'cat' } } },
    });
    await command('openProfile', 'shell');
    const [pty] = await until('its pty', () => /\/dev\/pts\/\d+(?=\r)/.exec(state.panes.shell));
    expect(await call('list')).not.toMatch(/shell|other/);
    for (const [name, input] of [
      ['read', { session: 'shell' }],
      ['send', { session: 'shell', text: 'x' }],
      ['open', { device: pty }],
    ] as const)
      await expect(call(name, input)).rejects.toThrow('programPanes');
    await expect(call('send', { text: 'x' })).rejects.toThrow('No serial session');

    state.settings['serialTty.agentTools.programPanes'] = true;
    expect(outputIn(await call('send', { text: 'hi\\r', expect: 'hi\\nhi' }))).toEqual(['hi', 'hi']);
    await expect(call('open', { profile: 'other' })).rejects.toThrow('starts a program');
  });

  test.each([
    [() => (state.settings['serialTty.agentTools.enabled'] = false), 'turned these tools off'],
    [() => (state.isTrusted = false), 'untrusted'],
  ])('all are off (%#)', async (turnOff, cause) => {
    await windowWithBoard();
    turnOff();
    for (const name of Object.keys(state.tools))
      await expect(invoke(name.replace('serial_tty_', ''))).rejects.toThrow(cause);
    expect(Object.keys(state.tools)).toHaveLength(8);
  });
});
