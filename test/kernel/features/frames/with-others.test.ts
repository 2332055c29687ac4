import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { state } from '../../../support/fake-vscode';
import { rtu } from '../../../support/frames';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { call, outputIn, say, sayDuringStall } from '../scripting';
import { windowWithBoard } from '../../workbench/window';

const frames = { start: '3C', end: '3E' };

test('a poll that is sent right after a stall does not cut the frame that came during it', async () => {
  const { far, session, shows, screen } = await connect({ frames });
  await far.send('<ab');
  await until('it to arrive', () => session.counts.received === 3);
  sayDuringStall(far, 'cd>', 500);
  await session.by('person').write(Buffer.from('<p>'));
  await shows('64 3E');
  expect(screen()).toContain('3C 61 62 63 64 3E');
});

test('what the device says at the end of a transfer is shown', async () => {
  const { far, session, shows, screen } = await connect({ frames });
  await session.by('person').withLease('A file transfer', async () => {
    await far.send('<a>');
    await until('it to arrive', () => session.counts.received === 3);
  });
  await far.send('<z>');
  await shows('3C 7A 3E');
  expect(screen()).toContain('3C 61 3E');
});

test('the hex view shows what the device says at the end of a transfer', async () => {
  const { far, session, shows } = await connect({ view: 'hex' });
  await session.by('person').withLease('A file transfer', async () => {
    await far.send('<a>');
    await until('it to arrive', () => session.counts.received === 3);
  });
  await shows('3C 61 3E');
});

test("an agent's send with expect has the answer that it waited for", async () => {
  const { far } = await windowWithBoard({ view: 'frames' });
  const sending = call('send', { text: 'AT\\r', expect: 'OK' });
  await far.receive(3);
  await far.send('OK');
  expect(await sending).toContain('4F 4B');
});

test("an agent's read with a timeout has what ended its wait", async () => {
  const board = await windowWithBoard({ frames: { protocol: 'modbus-rtu' } });
  await call('read');
  const spy = vi.spyOn(globalThis, 'setTimeout');
  const reading = call('read', { timeout: 5000 });
  await until('the tool to wait', () => spy.mock.calls.some(([, milliseconds]) => milliseconds === 5000));
  spy.mockRestore();
  await board.far.send(rtu('01 41 02 12 34'));
  expect(await reading).toContain('01 41 02');
});

test('a task with a repeated macro does not cut into the login of onConnect', async () => {
  const macros = {
    login: { steps: [{ send: 'L' }, { expect: 'Password' }, { send: 'P' }] },
    poll: { text: 'x', repeat: 1000 },
  };
  const board = await windowWithBoard({ macros, onConnect: 'login' });
  await board.far.receive(1);
  const { execution } = state.taskProvider.resolveTask({ definition: { macro: 'poll' }, name: 'test' });
  const terminal = await (execution.callback ?? execution.start ?? Object.values(execution)[0])({ macro: 'poll' });
  let printed = '';
  terminal.onDidWrite((text) => (printed += text));
  terminal.open();
  await until('the task', async () => printed !== '' || (await board.session.getStatus()).sentBytes > 1);
  await say(board, 'Password');
  expect(String(await board.far.receive(2))).toBe('Px');
});

test('a text log has the unfinished frame at a close', async () => {
  const path = join(scratchFolder(), 'a.log');
  const board = await windowWithBoard({ frames, log: { path, format: 'text' } });
  await say(board, '<a><b');
  await board.session.close();
  expect(readFileSync(path, 'utf8')).toContain('3C 62  unfinished');
});

test('a filter finds bytes at the end of a very long frame, and shows the whole row', async () => {
  const { far, shows } = await connect({ frames, filter: '7A 3E' });
  await far.send(`<${'a'.repeat(4000)}z><z>`);
  await shows(/RX 4003 {2}3C 61[^]*61 7A 3E\n.*3C 7A 3E/);
});

test('with parmrk a frame with FF in it is right', async () => {
  const { far, shows, screen } = await connect({ frames: { protocol: 'modbus-rtu' }, port: 'parmrk' });
  await far.send(rtu('01 05 00 01 FF 00'));
  await shows('RX');
  expect(screen()).toContain('01 05 00 01 FF 00 DD FA  ok');
});

test('an agent can read about a megabyte of rows of a slow poll', async () => {
  const board = await windowWithBoard({ frames });
  for (let count = 0; count < 4100; count++) await board.session.write(Buffer.from('<a>'));
  expect(outputIn(await call('read', { cursor: 0 }))[0]).toBe('TX    3  3C 61 3E');
});
