import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, sendInPieces, shownFor } from '../../support/session';

test.each([
  ['an unterminated title', '\x1b]0;'],
  ['an unterminated device control string', '\x1bP1'],
  ['the same as a C1 control', '\u009d'],
  ['a switch to line drawing', '\x1b(0'],
  ['a shift to line drawing', '\x1b)0\x0e'],
])('text is readable again on the line after %s', async (_, noise) => {
  expect(await shownFor([noise, '\r\nhello\r\n'])).toMatch(/\nhello$/);
});

test('a prompt with no newline comes through an unterminated string once the line is quiet', async () => {
  const { far, shows } = await connect();
  await far.send('\x1b]login: ');
  await shows('login:');
});

test('noise does not wipe the scrollback, or leave text concealed', async () => {
  const opened = await connect();
  await sendInPieces(opened, ['precious\n', Buffer.from('\xff\x1bc\x1b[8m\xfe\n', 'latin1'), 'visible']);
  await opened.shows(/precious[^]*visible/);
  const { active } = opened.terminal.buffer;
  expect(active.getLine(active.cursorY)!.getCell(0)!.isInvisible()).toBe(0);
});

test('a full-screen program on the device keeps its line drawing', async () => {
  expect(await shownFor(['\x1b(B\x1b(0lqk\nmqj\x1b(B'])).toBe('┌─┐\n└─┘');
});

test('after any noise, the next line is readable and nothing has been sent', async () => {
  const opened = await connect();
  const byte = fc.oneof(
    { weight: 6, arbitrary: fc.integer({ min: 0, max: 255 }) },
    { weight: 1, arbitrary: fc.constantFrom(...Buffer.from('\x1b\x1b\x0e]P()0_^X')) },
  );
  const samples = fc.sample(fc.array(byte, { minLength: 200, maxLength: 600 }), { seed: 6, numRuns: 150 });
  for (const [index, noise] of samples.entries()) {
    await sendInPieces(opened, [[0xff, ...noise, 0xff], `\r\n\x1b[Kquick fox ${index}.\r\n`]);
    await opened.shows(`quick fox ${index}.`);
  }
  expect(opened.session.counts.sent).toBe(0);
});

test('Reset Pane undoes what a program left behind, and keeps the text', async () => {
  const opened = await connect({ mode: 'line' });
  await sendInPieces(opened, ['kept\n\x1b[?1049h\x1b[?1000h\x1b(B\x1b(0\x1b[8m']);
  opened.type('\x13');
  opened.session.pane.reset();
  await sendInPieces(opened, ['hello']);
  await opened.shows(/kept[^]*hello/);
  expect(opened.terminal.modes.mouseTrackingMode).toBe('none');
});
