import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDecoder } from '../../../src/text/encoding';
import { Lines, LONGEST_LINE, type TextLine } from '../../../src/text/lines';
import { Transcript } from '../../../src/record/transcript';
import { terminalAfter } from '../../support/terminal-rows';
import { cutUp, row } from './line-arbitraries';

/** Each piece comes at the time of its index. */
function linesOf(...pieces: (string | Uint8Array)[]) {
  const [finished, settled] = [[] as TextLine[], [] as string[]];
  const lines = new Lines(createDecoder('utf8'), {
    finished: (line) => finished.push(line),
    settled: ({ text }) => settled.push(text),
  });
  pieces.forEach((piece, time) => lines.add(Buffer.from(piece), time));
  const { current } = lines;
  lines.cut();
  return { finished, settled, current, texts: finished.map(({ text }) => text) };
}

const styled = ({ text, runs }: TextLine) =>
  runs.map(({ at, style }, index) => style + text.slice(at, runs[index + 1]?.at)).join('');

test("a line is the terminal's row, in its text and its styles, however the bytes are split", async () => {
  const rows = fc.array(row(fc.constant('\t')), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(rows, fc.array(fc.nat()), async (parts, cuts) => {
      const text = `${parts.join('\r\n')}\r\n`;
      const { finished } = linesOf(...cutUp(text, cuts));
      const [ours, real] = [await terminalAfter(finished.map(styled).join('\n')), await terminalAfter(text)];
      expect([ours.rows, ours.looks]).toEqual([real.rows, real.looks]);
      expect(finished.map(styled)).toEqual(linesOf(text).finished.map(styled));
    }),
    { seed: 12, numRuns: Number(process.env.LINES_RUNS ?? 800) },
  );
});

test.each([
  ['a log line above a prompt', 'uart:~$ \x1b[8D\x1b[J<err> two\r\nuart:~$ ', ['<err> two', 'uart:~$ ']],
  ['a typo', '>>> 19\b\x1b[K2\r\n', ['>>> 12']],
  ['a typo that is erased with a space', '=> ab\b \b\r\n', ['=> a']],
  ['a countdown', 'stop:  3 \b\b\b 2 \b\b\b 1 \r\n', ['stop:  1']],
  ['a redraw that erases first', 'esp> \r\x1b[0Kesp> h\r\x1b[6C\r\x1b[0Kesp> hi\r\x1b[7C\r\n', ['esp> hi']],
  ['a redraw that erases last', 'esp> \resp> h\x1b[0K\r\x1b[6C\resp> hi\x1b[0K\r\x1b[7C\r\n', ['esp> hi']],
  ['a redraw with spaces', 'Loading\r       \rDone\r\n', ['Done']],
  ['an insertion after Home', '$ ello\r$ hello\b\b\b\b\r\n', ['$ hello']],
  ['lines that end with CR', 'three\rtwo\r\x1b[31mone\r', ['three', 'two', 'one']],
  ['the same, each erasing nothing', 'one\x1b[K\rtwo\x1b[K\r', ['one', 'two']],
  ['CR and LF in any order and number', 'a\r\r\nb\n\rc\n\nd\r\x1b[0m\n', ['a', 'b', 'c', '', 'd']],
  ['a move to the right', 'a\x1b[5Cb\n', ['a     b']],
  ['a tab', 'a\tb\nc\td\b\be\n', ['a\tb', 'c      ed']],
  ['a search for the margin', 'a\x1b[6n\x1b[999C\x1b[6n\x1b[78Db\n', ['ab']],
  ['a search for the corner', 'a\x1b7\x1b[r\x1b[999;999H\x1b[6n\x1b8b\n', ['ab']],
  ['a move that comes back', 'a\x1b[A\x1b[Bb\n', ['ab']],
  ['a screen that is cleared', 'old\x1b[2J\x1b[Hnew\x1b[5;10Hthere\x1b[H\x1b[J\n', ['old', 'new', 'there', '']],
  ['titles, links and other controls', '\x1b]0;title\x07a\x00\x07\x1b]8;;x\x1b\\b\x1b[?25l\x1b(B\n', ['ab']],
])('%s', (_, text, expected) => {
  expect(linesOf(text).texts).toEqual(expected);
  expect(linesOf(...[...Buffer.from(text)].map((byte) => Uint8Array.of(byte))).texts).toEqual(expected);
});

describe('the time of a line', () => {
  test.each([
    ['is not that of a colour before it', ['one\r\n\x1b[0m', 'two\r\n'], [0, 1]],
    ['is not that of a prompt that was erased', ['$ ', '\x1b[2D\x1b[J', 'two\r\n'], [2]],
    ['stays with a prompt that is typed at', ['$ ', 'ab', '\b\x1b[K\r\n'], [0]],
    ['passes to the next character if the first is deleted', ['a', 'b', '\r\x1b[P\n'], [1]],
    [
      'is that of the first byte of a character',
      [Buffer.of(0x0a, 0xe9), Buffer.of(0x80), Buffer.of(0x9a, 0x0a)],
      [0, 0],
    ],
    ['is that of its end if it is empty', ['\r', '\n'], [1]],
  ])('%s', (_, pieces, times) => {
    expect(linesOf(...pieces).finished.map(({ time }) => time)).toEqual(times);
  });
});

test('each state of a line is settled once, at its CR, though it is drawn over later', () => {
  expect(linesOf('t=1\r\x1b[Kt=2\r', '\r\nt=3\rt=4\r').settled).toEqual(['t=1', 't=2', 't=3', 't=4']);
});

test('the unfinished line has its cursor', () => {
  expect(linesOf('通b c\b\b').current).toMatchObject({ text: '通b c', cursor: 2, ending: undefined });
});

describe('is bounded', () => {
  test.each([
    ['text', '😀x'],
    ['text in an edited line', 'xy\b'],
    ['moves', '\x1b[499Cx'],
    ['insertions', 'x\b\x1b[400@'],
    ['marks', '\u0301'],
  ])('for a line of %s that never ends', (_, piece) => {
    const longest = Math.max(...linesOf('a\b', piece.repeat(10_000)).texts.map(({ length }) => length));
    expect(longest).toBeLessThanOrEqual(LONGEST_LINE + 8);
  });

  test('while a text log still has a long line whole', () => {
    const [transcript, text] = [new Transcript(() => '[time] ', false), '😀x'.repeat(10_000)];
    expect(transcript.add({ direction: 'received', bytes: Buffer.from(`${text}\n`), time: 0 })).toBe(
      `[time] ${text}\n`,
    );
  });
});
