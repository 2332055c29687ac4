import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { recentText } from '../../../../src/features/views/recent-text';
import * as portClock from '../../../../src/ports/clock';
import { connect, sendInPieces, shownFor } from '../../../support/session';
import { until } from '../../../support/until.mjs';

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const oneByOne = (text) => [...Buffer.from(text)].map((byte) => [byte]);

describe('the hex view', () => {
  test.each(['', 'olcuc ocrnl onocr tab3', '-opost', 'icanon echo igncr istrip', 'flusho'])(
    'shows all 256 bytes with the pane flags "%s"',
    async (pane) => {
      const rows = (await shownFor([ALL_BYTES.slice(0, 21), ALL_BYTES.slice(21)], { view: 'hex', pane }))
        .split('\n')
        .filter((row) => row.startsWith('RX'));
      expect(rows.flatMap((row) => row.slice(13, 60).split(' ')).map((digits) => Number.parseInt(digits, 16))).toEqual(
        ALL_BYTES,
      );
      expect(rows[4]).toBe('RX 00000040  40 41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E 4F  @ABCDEFGHIJKLMNO');
    },
  );

  test('marks direction, and leaves out a line typed with echo off', async () => {
    const opened = await connect({ view: 'hex', mode: 'line', pane: '-echo' });
    await opened.session.by('person').write(Buffer.from('AT'));
    opened.type('secret\r');
    await sendInPieces(opened, ['O', 'K']);
    await opened.shows(/TX 00000000 {2}41 54 +AT\nRX 00000000 {2}4F 4B +OK$/);
  });

  test('can be switched on and off live', async () => {
    const opened = await connect();
    for (const view of ['text', 'hex', 'text'] as const) {
      opened.view.change({ view });
      await sendInPieces(opened, ['hi']);
    }
    await opened.shows(/\]\nhi\nRX 00000000 {2}68 69 +hi\nhi$/);
  });
});

test('the controls view names control bytes and acts on none', async () => {
  const bytes = Buffer.concat([Buffer.from('\x1b[2J通\x00\r\n'), Buffer.of(0xff, 0xc3), Buffer.from('ok\x7f')]);
  for (const pieces of [[bytes], oneByOne(bytes)]) {
    expect(await shownFor(pieces, { view: 'controls' })).toBe('<ESC>[2J通<NUL><CR><LF>\n<xFF><xC3>ok<DEL>');
  }
});

describe('a legacy encoding', () => {
  test('is decoded across reads', async () => {
    expect(await shownFor(oneByOne(Buffer.from('93fa967b', 'hex')), { encoding: 'Shift-JIS' })).toBe('日本');
  });

  test('is sent, after editing by whole characters', async () => {
    const { far, type } = await connect({ encoding: 'gbk', mode: 'line' });
    type('中文\x7f\r');
    expect((await far.receive(3)).toString('hex')).toBe('d6d00a');
  });

  test('refuses a character that it lacks, rather than send another', async () => {
    const { far, type, shows } = await connect({ encoding: 'latin1' });
    type('通');
    type('é');
    await shows('Not sent. The encoding latin1 has no "通".');
    expect([...(await far.receive(1))]).toEqual([0xe9]);
  });
});

describe('timestamps', () => {
  /** Sends each piece that many milliseconds after the start, by a clock that the test sets. */
  async function stamped(timestamps, timeline) {
    const start = new Date(2030, 0, 2, 3, 4, 5).getTime();
    const clock = vi.spyOn(portClock, 'wallTime').mockReturnValue(start);
    onTestFinished(() => clock.mockRestore());
    const opened = await connect({ timestamps });
    for (const [at, piece] of timeline) {
      clock.mockReturnValue(start + at);
      await sendInPieces(opened, [piece]);
    }
    await opened.shows('B');
    return opened.screen().split('\n').slice(1);
  }
  const TIMELINE = [
    [500, 'A\n'],
    [2500, [0xe9]],
    [2600, [0x80, 0x9a]],
    [9000, 'B\n'],
  ];

  test.each([
    ['clock', ['[03:04:05.500] A', '[03:04:07.500] 通B']],
    ['elapsed', ['[    0.500] A', '[    2.500] 通B']],
    ['delta', ['[+  0.000] A', '[+  2.000] 通B']],
    [
      'iso',
      [
        expect.stringMatching(/^\[2030-01-02T03:04:05\.500[+-]\d\d:\d\d\] A$/),
        expect.stringContaining('T03:04:07.500'),
      ],
    ],
  ])("%s is taken at a line's first byte", async (kind, expected) => {
    expect(await stamped(kind, TIMELINE)).toEqual(expected);
  });

  test('survive a progress line, and add no line for CR and LF in either order', async () => {
    expect(
      await stamped('elapsed', [
        [1000, '10%\r'],
        [2000, '20%\r'],
        [3000, '\nx\n\r'],
        [4000, 'B'],
      ]),
    ).toEqual(['[    2.000] 20%', '[    3.000] x', '[    4.000] B']);
  });
});

describe('the filter', () => {
  const LOG = 'I boot\r\n\x1b[31mE\x1b[0m wifi: failed\r\n\r\nI tick\nE sd: Failed\r\n';

  test('shows matching lines only, through colours and however they are split', async () => {
    for (const pieces of [[LOG], oneByOne(LOG)])
      expect(await shownFor(pieces, { filter: '^e .*failed' })).toBe('E wifi: failed\nE sd: Failed');
  });

  test('minds case if it has a capital, and shows a matching prompt with no newline', async () => {
    const opened = await connect({ filter: 'Failed|login' });
    await opened.far.send(`${LOG}login: `);
    await opened.shows(/\]\nE sd: Failed\nlogin:/);
  });

  test('cannot be hung by a pattern that would backtrack for ever', async () => {
    expect(await shownFor([`${'a'.repeat(4000)}!\n`, 'aaa\n'], { filter: '^(a+)+$' })).toBe('aaa');
  });

  test('keeps what it hides for Open Recent Output', async () => {
    const opened = await connect({ filter: 'wifi' });
    await sendInPieces(opened, [LOG]);
    expect(await recentText(opened.session, opened.view.settings)).toBe(
      'I boot\nE wifi: failed\n\nI tick\nE sd: Failed\n',
    );
  });
});

test("a highlight colours its match, and gives the device's colour back", async () => {
  const { far, terminal, shows } = await connect({ highlights: [{ pattern: 'err\\w+', color: 'red' }] });
  await far.send('\x1b[32mno errors here\x1b[0m\n');
  await shows('no errors here');
  const colorAt = (column) => terminal.buffer.active.getLine(1)!.getCell(column)!.getFgColor();
  expect([0, 3, 8, 10].map(colorAt)).toEqual([2, 1, 1, 2]);
});

test('Clear empties the screen and its scrollback', async () => {
  const { far, session, shows, screen } = await connect();
  await far.send(`${'line\n'.repeat(100)}last\n`);
  await shows('last');
  session.pane.output.clear();
  await far.send('fresh');
  await until('only the new text', () => screen() === 'fresh');
  expect(session.counts.received).toBe(510);
});
