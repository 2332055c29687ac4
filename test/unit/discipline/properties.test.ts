import fc from 'fast-check';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { LineDiscipline, PANE_OPTIONS } from '../../../src/discipline';
import { paneTermios } from '../../../src/termios';
import { FakeClock, Harness, bytesOf, textOf } from './harness';
import { bytewise, longLines, minAndTime, play, scenarios, whole, type Outcome, type Split } from './scenario';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

const splits = fc.integer({ min: 2, max: 100 }).map(
  (size): Split =>
    (bytes) =>
      Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      ),
);

/** Outside canonical mode a read takes whatever has arrived, so only the bytes and the ends of file must match. */
const merged = ({ reads, ...rest }: Outcome) => ({ ...rest, reads: reads.map((read) => read || '<EOF>').join('') });

// Left out are `history`, where a pause tells Esc from Alt, and `redraw`, whose screens are compared instead.
test.each([
  ['as Linux', {}],
  ['with options', { wideErase: true, discard: true, bell: true, status: () => 'status' }],
])('%s, results do not depend on chunking', (_name, options) => {
  const anyScenario = fc.oneof({ weight: 30, arbitrary: scenarios() }, { weight: 1, arbitrary: longLines });
  fc.assert(
    fc.property(anyScenario, splits, (scenario, split) => {
      const expected = merged(play(scenario, bytewise, options));
      expect(merged(play(scenario, whole, options))).toEqual(expected);
      expect(merged(play(scenario, split, options))).toEqual(expected);
    }),
    { seed, numRuns: 600 * scale },
  );
});

test('bulk output expands every newline and nothing else, at any density and alignment', () => {
  const piece = fc.oneof(fc.constantFrom('\n', '\x0b', '\x8a', '\x09', '\0', '\xff'), fc.string({ maxLength: 12 }));
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1 }), fc.nat(20_000), fc.nat(7), (pieces, count, offset) => {
      const text = pieces.join('').repeat(count);
      const { screen } = play({ start: {}, steps: [{ output: ' '.repeat(offset) + text }] }, (bytes) => [
        bytes.subarray(offset),
      ]);
      expect(screen === text.replaceAll('\n', '\r\n')).toBe(true);
    }),
    { seed, numRuns: 100 * scale, examples: [[['\n'], 200_000, 1]] },
  );
});

test('redraw changes only the screen', () => {
  fc.assert(
    fc.property(scenarios(minAndTime), (scenario) => {
      const { reads, signals } = play(scenario, whole, { ...PANE_OPTIONS, redraw: false });
      expect(play(scenario, whole, PANE_OPTIONS)).toMatchObject({ reads, signals });
    }),
    { seed, numRuns: 500 * scale },
  );
});

test('after arbitrary bytes both ways, a line can still be typed', () => {
  const noise = fc.array(fc.tuple(fc.constantFrom('type', 'print'), fc.uint8Array({ maxLength: 300, size: 'max' })));
  fc.assert(
    fc.property(noise, fc.integer({ min: 1, max: 30 }), (chunks, columns) => {
      const tty = new Harness('', { ...PANE_OPTIONS, status: () => 'status' }, paneTermios('line'));
      tty.discipline.resize(columns);
      for (const [method, bytes] of chunks) tty[method](bytes);
      tty.type('\x03\x03ok\r');
      expect([tty.reads.at(-1), tty.clock.pending, tty.discipline.heldBytes]).toEqual(['ok\n', 0, 0]);
      expect(tty.screen.endsWith('ok\r\n')).toBe(true);
    }),
    { seed, numRuns: 300 * scale },
  );
});

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function memoryInUse(): number {
  // The second collection waits for the first one's ArrayBuffers to be freed.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

test.each<[string, 'input' | 'output', string, (round: number) => string]>([
  ['held output', 'output', '\x13', () => 'x'.repeat(4000)],
  ['held echo', 'input', '\x13', () => 'x'.repeat(3999) + '\r'],
  ['history', 'input', '', (round) => `${round}`.padEnd(3999) + '\r'],
  ['an endless line', 'input', '', () => 'x'.repeat(4000)],
  ['an endless escape key', 'input', '\x1b[', () => '1;'.repeat(2000)],
  ['an endless control sequence', 'output', 'typed', (round) => (round ? '' : '\x1b[') + '1;'.repeat(2000)],
])('%s does not grow memory', (_name, direction, keys, chunk) => {
  let last = '';
  const sinks = { screen() {}, signal() {}, deliver: (bytes: Uint8Array) => (last = textOf(bytes)) };
  const options = { ...PANE_OPTIONS, clock: new FakeClock() };
  const discipline = new LineDiscipline(paneTermios('line'), sinks, options);
  discipline.input(bytesOf(keys));
  const before = memoryInUse();
  for (let round = 0; round < 1250; round++) discipline[direction](bytesOf(chunk(round)));
  // Of the 5 MB that went in, held output may keep 1 MiB in storage twice that size.
  expect(memoryInUse() - before).toBeLessThan(3e6);
  discipline.input(bytesOf('\x03ok\r'));
  expect(last).toBe('ok\n');
});
