import { expect, test, vi } from 'vitest';
import { PlotFeed } from '../../../../src/features/plot/feed';
import { createRenderer } from '../../../../src/features/views/create-renderer';
import { DEFAULT_VIEW } from '../../../../src/features/views/settings';
import { Transcript } from '../../../../src/record/transcript';
import { terminalAfter } from '../../../support/terminal-rows';
import { GONE, passageOf } from '../../../support/traffic';

const STAMPS = { timestamps: 'elapsed' };
const STAMP = '[    0.000] ';
const highlight = (pattern: string) => ({ highlights: [{ pattern, color: 'red' }] });
const received = (piece) => ({ direction: 'received' as const, bytes: Buffer.from(piece), time: 0 });
const rendererFor = (settings, cols = 80) =>
  createRenderer({ ...DEFAULT_VIEW, ...settings }, { startedAt: 0, columns: () => cols, expectsNoise: true })!;

/** With a pause after each piece. */
function shown(settings, pieces, { cols = 80, convertEol = true } = {}) {
  const renderer = rendererFor(settings, cols);
  const render = (piece) => renderer.render(received(piece)) + (renderer.patience === 30 ? renderer.release() : '');
  return terminalAfter(pieces.map(render).join(''), { cols, convertEol });
}

function logged(...pieces) {
  const transcript = new Transcript(() => '', false);
  return pieces.map((piece) => transcript.add(received(piece))).join('') + transcript.end();
}

test('with timestamps, a CR before a move up takes the cursor to the left', async () => {
  const { rows } = await shown(STAMPS, ['a 10%\r\nb 10%', '\r\x1b[Aa 20%']);
  expect(rows).toEqual([`${STAMP}a 20%`, `${STAMP}b 10%`]);
});

test('with timestamps and no onlcr, an empty line may be split between its CR and LF', async () => {
  const rowsOf = async (pieces) => (await shown(STAMPS, pieces, { convertEol: false })).rows;
  expect(await rowsOf(['one\r\n\r', '\ntwo\r\n'])).toEqual(await rowsOf(['one\r\n\r\ntwo\r\n']));
});

test.each([STAMPS, { filter: 'ready' }, highlight('never')])('ESC 8 restores the style with %j', async (settings) => {
  const { looks } = await shown(settings, ['\x1b7\x1b[1;70H\x1b[7;31m12:00\x1b8', '\r\nready\r\n']);
  expect(looks.at(-1)!.at(-1)).toBe('y -1 -1');
});

test('the filter judges each CR-ended line that follows a very long one', async () => {
  const { rows } = await shown({ filter: 'err' }, [`${'x'.repeat(5000)}\r`, 'fine\r', 'err 1\r']);
  expect(rows).toEqual(['err 1']);
});

test('a log keeps a CR-ended line when a typo is corrected on the next', () => {
  expect(logged('41 0C 1A F8\r\r>', '011', '\b \b', '0D\r', '41 0D 32\r')).toBe('41 0C 1A F8\n>010D\n41 0D 32\n');
});

test('a log keeps a CR-ended line that a line of one space follows', () => {
  expect(logged('Main menu\r \r1. Setup\r')).toMatch(/^Main menu\n/);
});

test('a log starts a line after a very long one that was erased', () => {
  expect(
    logged(`${'.'.repeat(5000)}\r\x1b[Kdone\r\n`)
      .split('\n')
      .slice(-2),
  ).toEqual(['done', '']);
});

test('a device finds the far corner with a filter, by two moves', async () => {
  const query = '\x1b[999C\x1b[999B\x1b[6n';
  expect((await shown({ filter: 'err' }, [query])).answers).toEqual((await terminalAfter(query, { cols: 80 })).answers);
});

test.each(['\x02T=21.5\x03', 'T=21\x1b(B'])('a line of %j is searched a few times, not at each control', (frame) => {
  const renderer = rendererFor(highlight('T'));
  const searches = vi.spyOn(renderer as never as { highlight: () => unknown }, 'highlight');
  renderer.render(received(frame.repeat(500)));
  expect(searches.mock.calls.length).toBeLessThan(20);
});

test('one slice of edits and bells on a long line gives a bounded amount of output', () => {
  const renderer = rendererFor(STAMPS);
  renderer.render(received('.'.repeat(4000)));
  expect(renderer.render(received('\b|\0\b-\0'.repeat(680))).length).toBeLessThan(100_000);
});

test('a log keeps the beginning of a command that wraps in bash and is then corrected', () => {
  // Readline wraps with a space and a CR.
  const log = logged(`p> echo ${'z'.repeat(72)} \r`, 'tail9', '\b\x1b[K', '\r\n');
  expect(log).toBe(`p> echo ${'z'.repeat(72)}tail\n`);
});

test('a plot that starts just before the end of a line takes the next line', () => {
  const feed = new PlotFeed();
  feed.read(GONE);
  feed.read(passageOf('\r\n1\r\n2\r\n'));
  expect(feed.takeBatch().series.map(({ values }) => [...values])).toEqual([[1, 2]]);
});
