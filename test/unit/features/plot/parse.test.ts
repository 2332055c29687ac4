import { expect, test } from 'vitest';
import { MOST_SERIES, PlotFeed } from '../../../../src/features/plot/feed';
import { parseLine } from '../../../../src/features/plot/parse-line';

const THREE = { 'value 1': 1, 'value 2': 2, 'value 3': 3 };

test.each([
  ['1 2 3', THREE],
  ['1,2,3', THREE],
  [' 1,\t2; 3, ', THREE],
  ['a:1,b:2', { a: 1, b: 2 }],
  ['a: 1 b : 2', { a: 1, b: 2 }],
  ['temp=23.5C', { temp: 23.5 }],
  ['Temp: 23.5 °C | Relative humidity: 40 % ax: 9.8 m/s²', { Temp: 23.5, 'Relative humidity': 40, ax: 9.8 }],
  ['-1.5e-3 +.5 2E2', { 'value 1': -0.0015, 'value 2': 0.5, 'value 3': 200 }],
  ['\x1b[32mx:\x1b[0m -7', { x: -7 }],
  ['1 nan 3', { 'value 1': 1, 'value 3': 3 }],
  ['>speed:12.5', { speed: 12.5 }],
  ['>my value:1627551892437:4§km/h|g', { 'my value': 4 }],
])('%j is plotted', (line, expected) => {
  expect(Object.fromEntries(parseLine(line))).toEqual(expected);
});

test.each([
  '',
  'hello',
  '[ 0.000] uart0: 115200 baud, 8N1',
  'ip: 192.168.1.1',
  'addr: 0x1F',
  '12:30:45',
  '2030-01-02',
  '3 errors found',
  'I (312) boot: 5',
  '>state:on|t',
  '>pos:1:2|xy',
  '1e999',
])('%j is not', (line) => {
  expect(parseLine(line)).toEqual([]);
});

function fed(pieces) {
  const feed = new PlotFeed('utf8');
  for (const [index, piece] of pieces.entries())
    feed.add({ direction: 'received', bytes: Buffer.from(piece), time: 1e12 + index });
  while (feed.hasWork) feed.work();
  return feed.takeBatch();
}

test('lines end with CR, LF or both, however they are split, and their times always rise', () => {
  const text = '10\r20\n30\r\n40\r\n5';
  for (const pieces of [[text], [...text]]) {
    const { series } = fed(pieces);
    const times = series.flatMap((part) => [...part.times]);
    expect(series.flatMap(({ values }) => [...values])).toEqual([10, 20, 30, 40]);
    expect(times.slice(1).every((time, index) => time > times[index]!)).toBe(true);
  }
});

test('the number of series, the length of a line and the bytes that wait are bounded', () => {
  const many = fed([`${'1 '.repeat(40)}\n`]);
  expect([many.series.length, many.hadTooManySeries]).toEqual([MOST_SERIES, true]);
  expect(fed(['1'.repeat(2000), '1\n2\n']).series[0]!.values).toEqual(Float64Array.of(2));

  // Each piece begins in the middle of a number, which must not be taken for a whole one after the gap.
  const flood = fed(Array(100).fill(`45\n${'x'.repeat(60_000)}\n123`));
  expect(flood.wasTooFast).toBe(true);
  expect(new Set(flood.series.flatMap(({ values }) => [...values]))).toEqual(new Set([12345]));
});
