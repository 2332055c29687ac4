import { expect, onTestFinished, test, vi } from 'vitest';
import { recentText } from '../../../../src/features/views/recent-text';
import { hexWithChecksum } from '../../../../src/text/checksums';
import { state } from '../../../support/fake-vscode';
import { connect } from '../../../support/session';
import { blockHost } from '../../../support/stall.mjs';
import { until } from '../../../support/until.mjs';
import { openWindow, paneShows, windowWithBoard } from '../../workbench/window';
import { call, outputIn, say } from '../scripting';

const frames = { start: '3C', end: '3E' };

test('a row has the time, and an unfinished frame shows after a pause', async () => {
  const { far, session, view, shows } = await connect({ frames });
  await session.by('person').write(Buffer.from('<a>'));
  await far.send('?<b><c');
  const rows = ['TX    3  3C 61 3E', 'RX    1  3F  stray bytes', 'RX    3  3C 62 3E', 'RX    2  3C 63  unfinished'];
  const table = new RegExp(rows.map((row) => `\\[\\d\\d:\\d\\d:[\\d.]+\\] ${row}`).join('\n'));
  await shows(table);
  expect(await recentText(session, view.settings)).toMatch(table);
});

test('the filter and highlights work on rows, and a change of them cuts no frame', async () => {
  const { far, session, view, shows, screen, terminal } = await connect({ frames });
  await far.send('<a');
  await until('it to arrive', () => session.counts.received === 2);
  view.change({ filter: '^RX.* 61', highlights: [{ pattern: '61', color: 'cyan' }] });
  await far.send('><b><aa>');
  await shows(/\] RX {4}3 {2}3C 61 3E\n.*3C 61 61 3E/);
  expect(screen()).not.toContain('3C 62');
  const row = terminal.buffer.active.getLine(1)!;
  expect(row.getCell(row.translateToString().indexOf('3C 61') + 3)!.getFgColor()).toBe(6);
});

test('silences hold though the host is stalled', async () => {
  const { far, shows } = await connect({ frames: { gap: 100 } });
  for (const text of ['ab', 'cd']) {
    void far.send(text);
    await new Promise(process.nextTick);
    blockHost(400);
  }
  await shows(/2 {2}61 62\n.*2 {2}63 64$/);
});

test('an agent reads rows while the view has them, and text before and after', async () => {
  const board = await windowWithBoard();
  await say(board, 'boot\r\n');
  await board.command('setFraming', { frames });
  await say(board, '<a><b');
  await board.command('setView', 'text');
  await say(board, 'text\r\n');
  expect(outputIn(await call('read'))).toEqual(['boot', 'RX    3  3C 61 3E', 'RX    2  3C 62  unfinished', 'text']);
});

test('a checksum is identified and put to use, and the framing is back after a reload', async () => {
  const board = await windowWithBoard();
  await board.command('setFraming', { frames: { length: 4 } });
  const sent = ['01 02', '11 F0', '80 7A'].map((body) => hexWithChecksum(body, 'crc16-kermit'));
  await board.far.send(Buffer.concat(sent));
  await paneShows('80 7A');
  state.buttons.push('Use It');
  await board.command('identifyChecksum');
  expect(state.messages).toEqual(['"crc16-kermit" fits 3 of the last 3 different frames.']);
  const { profiles } = state;
  await openWindow({ profiles, stored: await board.close() }).connected('board');
  await board.far.send(sent[0]!);
  await paneShows('32mok');
});

test('Send Hex and macros append their checksums', async () => {
  const macros = {
    plain: { hex: '01 02', checksum: 'xor' },
    stepped: { steps: [{ hex: '01 02', checksum: { name: 'sum', skipFirst: 1 } }] },
  };
  const { command, far } = await windowWithBoard({ macros });
  await command('sendHex', { hex: '01 03 00 00 00 02', checksum: 'crc16-modbus' });
  await command('sendHex', '01 02 + { "name": "LRC" }');
  await command('sendHex', { hex: '01', checksum: 'crc7' });
  for (const name of Object.keys(macros)) await command('runMacro', name);
  expect((await far.receive(17)).toString('hex')).toBe('010300000002c40b' + '0102fd' + '010203' + '010202');
  expect(state.messages).toEqual([expect.stringContaining('no checksum "crc7"')]);
});

test('a repeated macro asks once, goes on after a failure and a replug, and ends with the session', async () => {
  const poll = { steps: [{ send: '${input:unit}' }, { expect: 'never', timeout: 1 }] };
  const { session, far, plug } = await windowWithBoard({ macros: { poll } });
  state.answers.push('7');
  const polling = session.runMacro('poll', { repeat: 10 }).catch((error) => error.name);
  expect(await far.receiveLike('777')).toBe('777');
  expect([state.questions.length, state.panes.board!.match(/goes on repeating/g)!.length]).toEqual([1, 1]);
  plug.unplug(far);
  await until('the loss', () => session.state === 'waiting');
  expect(await plug.plug().receiveLike('77')).toBe('77');
  await session.close();
  expect(await polling).toBe('AbortError');
});

test('the turns of a repeated macro leave nothing on a signal that outlasts them', async () => {
  // Node 20 keeps an entry on each source of AbortSignal.any for as long as that source lives.
  const any = vi.spyOn(AbortSignal, 'any');
  onTestFinished(() => any.mockRestore());
  const { session, far } = await windowWithBoard({ macros: { poll: { steps: [{ send: 'x' }] } } });
  const polling = session.runMacro('poll', { repeat: 10 }).catch((error) => error.name);
  await far.receive(20);
  await session.close();
  expect(await polling).toBe('AbortError');

  const sources = any.mock.calls.flatMap(([signals]) => [...signals]);
  expect(sources.filter((signal, index) => sources.indexOf(signal) !== index)).toHaveLength(0);
});
