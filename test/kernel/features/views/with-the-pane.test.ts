import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { connect, openSession, scratchFolder, sendInPieces, shownFor, socket } from '../../../support/session';
import { passageOf } from '../../../support/traffic';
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
  opened.session.pane.output.read(passageOf('\rwaiting.'));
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

describe('with timestamps and a filter', () => {
  const VIEW = { timestamps: 'elapsed', filter: 'ok' };
  const rowsOf = ({ screen }) => unstamped(screen()).split('\n');

  test('half a line from before a replug is not drawn again, and its colour goes on', async () => {
    const board = socket();
    const first = board.plug();
    const opened = await openSession({ device: board.path, ...VIEW });
    await sendInPieces({ ...opened, far: first }, ['\x1b[32mok, half']);
    board.unplug(first);
    await opened.reaches('waiting');
    const far = board.plug();
    await opened.reaches('connected');
    await far.send('\r\x1b[Kok again\r\n');
    await opened.shows('ok again');
    expect(rowsOf(opened).filter((row) => !row.startsWith('['))).toEqual(['ok, half', 'ok again']);
    const { active } = opened.terminal.buffer;
    expect(
      active
        .getLine(active.cursorY - 1)!
        .getCell(12)!
        .getFgColor(),
    ).toBe(2);
  });

  test('Clear forgets the line that was being edited', async () => {
    const opened = await connect(VIEW);
    await sendInPieces(opened, ['ok> ab']);
    await opened.shows('ok> ab');
    opened.session.pane.output.clear();
    await sendInPieces(opened, ['\b\x1b[K\r\nok fresh\r\n']);
    await opened.shows('fresh');
    expect(rowsOf(opened)).toEqual(['ok fresh']);
  });

  test('a flood that is skipped leaves whole lines, and the pane current', async () => {
    const opened = await connect(VIEW, { isFrozen: true });
    await sendInPieces(opened, [`${'\x1b[32mok 0123456789\x1b[0m\r\n'.repeat(150_000)}ok last\r\n`]);
    opened.thaw();
    await opened.shows('ok last');
    expect(new Set(rowsOf(opened).slice(-1000))).toEqual(new Set(['ok 0123456789', 'ok last']));
  });
});

test.each(['', '-opost', 'tab3', 'icanon echo'])(
  'with the pane flags "%s", one long read looks as many short ones do',
  async (pane) => {
    const lines = Array.from({ length: 200 }, (_, index) => `\x1b[32m${index}\terr\x1b[0m${index % 3 ? '\r' : ''}\n`);
    const profile = { pane, highlights: [{ pattern: 'err', color: 'red' }] };
    expect(await shownFor([lines.join('')], profile)).toBe(await shownFor(lines, profile));
  },
);

test("a device's status request in a flood of stamped lines is answered to it", async () => {
  const { far } = await connect({ timestamps: 'clock' });
  const lines = 'line\r\n'.repeat(300);
  await far.send(`${lines}\x1b[5n${lines}`);
  expect(await far.receiveLike('\x1b[0n')).toBe('\x1b[0n');
});
