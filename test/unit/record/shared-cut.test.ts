import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DecodedLines } from '../../../src/text/decoded-lines';
import { passageOf } from '../../support/traffic';

function reader() {
  const events: unknown[] = [];
  const lines: DecodedLines = new DecodedLines({
    settled: (line) => events.push(['settled', line, lines.style]),
    finished: (line) => events.push(['finished', line, lines.style]),
    control: (source, kind) => events.push([source, kind]),
  });
  return { lines, events };
}

test('the whole lines of a read are cut once for all its readers', () => {
  const readers = [reader(), reader(), reader()];
  const { slices } = passageOf('begun before\r\n\x1b[32mone\x1b[0m\r\ntwo\nunfinished');
  for (const { lines } of readers) lines.take(slices[0]!);
  const lastLines = readers.map(({ events }) => (events.at(-1) as unknown[])[1]);
  expect(lastLines[0]).toMatchObject({ text: 'two' });
  expect(new Set(lastLines).size).toBe(1);
});

test('a reader that shares lines sees what it would see alone, however the other one differs', () => {
  const words = [
    'a',
    'long words ',
    'é',
    '\n',
    '\r\n',
    '\r\n',
    '\r',
    '\b',
    '\x1b[31m',
    '\x1b[0m',
    '\x1b[K',
    '\x1b[A',
    '\x1b[',
  ];
  const read = fc.array(fc.constantFrom(...words), { maxLength: 30 }).map((parts) => parts.join(''));
  const steps = fc.array(fc.tuple(read, fc.constantFrom('alike', 'alike', 'cut', 'skipped', 'ocrnl')), {
    maxLength: 8,
  });
  const property = fc.property(steps, (all) => {
    const [other, sharing, alone] = [reader(), reader(), reader()];
    for (const [time, [text, difference]] of all.entries()) {
      if (difference === 'cut') other.lines.interrupt();
      other.lines.returnIsNewline = difference === 'ocrnl';
      for (const slice of passageOf(text, time).slices) {
        if (difference !== 'skipped') other.lines.take(slice);
        sharing.lines.take(slice);
        alone.lines.take({ ...slice, cut: undefined });
      }
    }
    expect([sharing.events, sharing.lines.current]).toEqual([alone.events, alone.lines.current]);
  });
  fc.assert(property, { numRuns: 2000 });
});
