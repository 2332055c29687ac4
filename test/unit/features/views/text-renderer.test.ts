import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRenderer } from '../../../../src/features/views/create-renderer';
import { DEFAULT_VIEW } from '../../../../src/features/views/settings';
import { terminalAfter } from '../../../support/terminal-rows';
import { cutUp, row } from '../../text/line-arbitraries';

const [STAMPS, FILTER] = [{ timestamps: 'elapsed' }, { filter: 'err' }];
const highlight = (pattern: string) => ({ highlights: [{ pattern, color: 'red' }] });
const stamp = (seconds: number) => `[${seconds.toFixed(3).padStart(9)}] `;

/** Each piece comes a second after the last, unless `step` says otherwise. With `pauses`, nothing is kept back between. */
function shown(settings, pieces, { cols = 200, step = 1000, pauses = true } = {}) {
  const pane = { startedAt: 0, columns: () => cols, expectsNoise: true };
  const renderer = createRenderer({ ...DEFAULT_VIEW, ...settings }, pane)!;
  const release = () => (renderer.patience === 30 ? renderer.release() : '');
  const render = (piece, index) =>
    renderer.render({ direction: 'received', bytes: Buffer.from(piece), time: index * step }) +
    (pauses ? release() : '');
  return terminalAfter(pieces.map(render).join('') + release(), { cols });
}

describe('for generated editing, however it is split and paused', () => {
  const check = (assert) =>
    fc.assert(
      fc.asyncProperty(
        fc.array(row(), { maxLength: 3 }),
        fc.array(fc.nat()),
        fc.boolean(),
        async (rows, cuts, pauses) => {
          const text = rows.join('\r\n');
          const through = (settings, cols?) => shown(settings, cutUp(text, cuts), { step: 0, pauses, cols });
          await assert(through, await terminalAfter(text), text);
        },
      ),
      { seed: 12, numRuns: Number(process.env.LINES_RUNS ?? 250) },
    );

  test('highlights change no text, and one that matches nothing changes no style', () =>
    check(async (through, plain) => {
      expect((await through(highlight('err(or)?'))).rows).toEqual(plain.rows);
      expect((await through(highlight('never'))).looks).toEqual(plain.looks);
    }));

  test('the filter leaves the rows that match, as they look without it', () =>
    check(async (through, plain) => {
      const matching = (list) => list.filter((_, index) => plain.rows[index].includes('err'));
      const { rows, looks } = await through(FILTER);
      expect([rows, looks]).toEqual([matching(plain.rows), matching(plain.looks)]);
    }));

  test('timestamps only go before each row', () =>
    check(async (through, plain) => {
      const { rows } = await through(STAMPS);
      expect(
        rows
          .map((text) => text.slice(stamp(0).length))
          .join('\n')
          .trimEnd(),
      ).toBe(plain.rows.join('\n'));
    }));

  test('a line that wraps leaves nothing of its earlier states', () =>
    check(async (through, _, text) => {
      // A wide character that does not fit leaves a gap, of which no count is kept.
      if (text.includes('通')) return;
      const atOnce = await shown(STAMPS, [text], { cols: 16, step: 0 });
      expect((await through(STAMPS, 16)).rows).toEqual(atOnce.rows);
    }));
});

describe('a shell that prints logs above its prompt', () => {
  const PIECES = ['uart:~$ ', '\x1b[8D\x1b[J<err> two\r\nuart:~$ '];

  test('has each line filtered and stamped for itself', async () => {
    expect((await shown({ filter: '^<err>' }, PIECES)).rows).toEqual(['<err> two']);
    expect((await shown(STAMPS, PIECES)).rows).toEqual([`${stamp(1)}<err> two`, `${stamp(1)}uart:~$`]);
  });

  test('has them highlighted', async () => {
    expect((await shown(highlight('^<err>'), PIECES)).looks[0]![0]).toBe('< 1 -1 Bold');
  });
});

test('a stamp is not that of a colour that came before the line', async () => {
  expect((await shown(STAMPS, ['one\r\n\x1b[0m', 'two\r\n'])).rows).toEqual([`${stamp(0)}one`, `${stamp(1)}two`]);
});

test('a delta counts from the last line, not from a prompt that was erased', async () => {
  const { rows } = await shown({ timestamps: 'delta' }, ['one\r\n', '$ ', '\r\x1b[Ktwo\r\n']);
  expect(rows).toEqual(['[+  0.000] one', '[+  2.000] two']);
});

test('the cursor is where the device put it, past the stamp and on a wrapped line', async () => {
  const pieces = ['>>> 0123456789', '\x1b[8D'];
  expect((await shown(STAMPS, pieces)).cursor).toEqual([18, 0]);
  expect((await shown(STAMPS, pieces, { cols: 20 })).cursor).toEqual([18, 0]);
});

test.each([STAMPS, { filter: 'second|third' }, highlight('first')])(
  'a style outlasts its line with %j',
  async (settings) => {
    const { looks } = await shown(settings, ['\x1b[1;31mfirst\r\nsecond\r\nthird\x1b[0m\r\n']);
    expect(looks.slice(-2).map((cells) => cells.at(-1))).toEqual(['d 1 -1 Bold', 'd 1 -1 Bold']);
  },
);

test.each([STAMPS, FILTER, highlight('err')])('a device finds the cursor and the margin with %j', async (settings) => {
  const { answers } = await shown(settings, ['\x1b[6n', '\x1b[999C\x1b[6n', '\x1b[79D> \x1b[5n'], { cols: 80 });
  expect(answers).toEqual(['\x1b[1;1R', '\x1b[1;80R', '\x1b[0n']);
});

test('highlights leave a full screen whole', async () => {
  const screen = 'top\r\nrow two\r\nend\x1b[2;5Herr\x1b[K\x1b[H\x1b[2CP\x1b[3;2Her\x1b[Dx';
  const pieces = [...screen];
  expect((await shown(highlight('err|er'), pieces)).rows).toEqual((await terminalAfter(screen)).rows);
});

test('lines that end with CR are highlighted, and one that is hidden does not erase one that is shown', async () => {
  expect((await shown(highlight('err'), ['one\r', 'err\r'])).looks[0]![0]).toBe('e 1 -1 Bold');
  expect((await shown(FILTER, ['err 1\r', 'fine\r', '\nerr 2\r\n'])).rows).toEqual(['err 1', 'err 2']);
});

test('a line longer than any that is kept has one stamp, and one fate in the filter', async () => {
  const { rows } = await shown({ ...STAMPS, ...FILTER }, [`err${'x'.repeat(5000)}\n${'y'.repeat(5000)}\n`]);
  expect(rows.join('')).toBe(`${stamp(0)}err${'x'.repeat(5000)}`);
});
