import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, openSession, scratchFolder, sendInPieces, shownFor } from '../../../support/session';
import { until } from '../../../support/until.mjs';

const unstamped = (text: string) => text.replace(/\[ *\d+\.\d{3}\] ?/g, '');

test.each([{ timestamps: 'elapsed' }, { filter: 'line' }, { highlights: [{ pattern: 'two', color: 'red' }] }])(
  'ocrnl gives each CR-ended line a row with %j',
  async (view) => {
    const screen = await shownFor(['line one\r', 'line two\rline three\r'], { pane: 'ocrnl', ...view });
    expect(
      unstamped(screen)
        .split('\n')
        .map((row) => row.trim())
        .filter(Boolean),
    ).toEqual(['line one', 'line two', 'line three']);
  },
);

test('olcuc and timestamps leave a progress line in its place', async () => {
  expect(unstamped(await shownFor(['10%\r', '20%\r', '30%\r\n'], { pane: 'olcuc', timestamps: 'elapsed' }))).toBe(
    '30%',
  );
});

test.each([{ timestamps: 'elapsed' }, { filter: 'first' }])(
  'a command that wraps in bash keeps its beginning with %j',
  async (view) => {
    const opened = await openSession({ command: ['env', 'PS1=ready> ', 'TERM=xterm', 'bash', '--norc'], ...view });
    opened.session.resize(opened.terminal.cols, opened.terminal.rows);
    await until('the prompt', () => opened.session.counts.received >= 7);
    for (const key of `: first ${'x'.repeat(opened.terminal.cols)} last`) {
      const before = opened.session.counts.received;
      opened.type(key);
      await until('the echo', () => opened.session.counts.received > before);
    }
    opened.session.pane.notice('end');
    await opened.shows('[end]');
    expect(opened.screen()).toContain(': first');
  },
);

test.each([{ filter: 'err' }, { highlights: [{ pattern: 'never', color: 'red' }] }])(
  'a colour that the device has ended does not outlive %j',
  async (view) => {
    const opened = await connect(view);
    await sendInPieces(opened, ['\x1b[31merr\r\n\x1b[0m']);
    await opened.shows('err');
    opened.view.change({ filter: '', highlights: [] });
    await sendInPieces(opened, ['plain\r\n']);
    await opened.shows('plain');
    expect(opened.terminal.buffer.active.getLine(2)!.getCell(0)!.getFgColor()).toBe(-1);
  },
);

test('Enter in line mode just after output does not double a highlighted line', async () => {
  const opened = await connect({ mode: 'line', highlights: [{ pattern: 'err', color: 'red' }] });
  await sendInPieces(opened, ['waiting']);
  await opened.shows('waiting');
  opened.type('stop');
  // In the same turn as the dot, so within the 30 ms for which it is kept back.
  opened.session.pane.output.add({ direction: 'received', bytes: Buffer.from('\rwaiting.'), time: 0 });
  opened.type('\r');
  await sendInPieces(opened, ['err 1\r\n']);
  await opened.shows('err 1');
  expect(opened.screen().split('\n').slice(1)).toEqual(['waiting.stop', 'err 1']);
});

test('a highlight that arrives in two parts does not erase local echo', async () => {
  const opened = await connect({ pane: 'echo', highlights: [{ pattern: 'ok', color: 'red' }] });
  opened.type('1 2 +');
  await sendInPieces(opened, [' o']);
  await opened.shows(' o');
  await sendInPieces(opened, ['k\r\n']);
  await opened.shows('ok');
  expect(opened.screen()).toContain('1 2 + ok');
});

test('a text log has a CR-ended line on disk without waiting for two more', async () => {
  const path = join(scratchFolder(), 'board.log');
  const opened = await connect({ log: { path, format: 'text', timestamps: 'none' } });
  await sendInPieces(opened, ['one\r', 'panic\r']);
  await until('the last line in the log', () => readFileSync(path, 'utf8').includes('panic'));
});
