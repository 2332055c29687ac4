import { expect, test } from 'vitest';
import { follow, MOST_SERIES, PlotFeed, type Batch } from '../../../../src/features/plot/feed';
import { PlotState } from '../../../../src/features/plot/vscode/page/plot-state';
import { PointReader } from '../../../../src/features/plot/parse/point-reader';
import { SessionRecord } from '../../../../src/record/record';
import { FROM_DEVICE, GONE, passageOf } from '../../../support/traffic';
import { until } from '../../../support/until.mjs';

/** The values of the last line, and what the user is told about them all. */
function read(...lines: string[]) {
  const reader = new PointReader();
  const points = lines.map((line, index) => reader.read(line, index)).at(-1)!;
  return { values: Object.fromEntries(points.map(([name, , value]) => [name, value])), ...reader.takeDoubts() };
}

const TWO = { 'value 1': 1, 'value 2': 2 };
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
  ['1 nan 3', { 'value 1': 1, 'value 3': 3 }],
  ['>speed:12.5', { speed: 12.5 }],
  ['>my value:1627551892437:4§km/h|g', { 'my value': 4 }],
  ['>a:1,b:2', { a: 1, b: 2 }],
  ['4,,6', { 'value 1': 4, 'value 3': 6 }],
  ['; 5 ; ; 7', { 'value 2': 5, 'value 4': 7 }],
  ['1\t\t2', TWO],
  ['| 1 | 2 |', TWO],
  ['(1, 2, 3)', THREE],
  ['[1,2,3]', THREE],
  ['(1, None, 3)', { 'value 1': 1, 'value 3': 3 }],
  ['{x: 1, y: 2}', { x: 1, y: 2 }],
  ['{"t":21.5,"h":40}', { t: 21.5, h: 40 }],
  ['{"id":"it\'s (a)","ok":true,"acc":{"x":-1e2},"v":[1,"2.5"],"n":nan}', { 'acc.x': -100, 'v[0]': 1, 'v[1]': 2.5 }],
  ["{'t': 21.5, 'on': True, 'xy': (1, 2)}", { t: 21.5, 'xy[0]': 1, 'xy[1]': 2 }],
  ['acc: (1, 2)', { 'acc[0]': 1, 'acc[1]': 2 }],
  ['error: 0.5 inches', { error: 0.5 }],
  ['error: 3 mm', { error: 3 }],
  ['5V:4.98', { '5V': 4.98 }],
  ['3V3=3,5V=5,3.3V=3 -12V: -11', { '3V3': 3, '5V': 5, '3.3V': 3, '-12V': -11 }],
  ['z: 9.8 m/s^2', { z: 9.8 }],
  ['x=1 m/s2 pm=2 µg/m3 w=3 [rad/s] t=4 deg C, d=5 centimeters', { x: 1, pm: 2, w: 3, t: 4, d: 5 }],
  ['Humidity: 40 %  Temperature: 21.5 *C', { Humidity: 40, Temperature: 21.5 }],
  ['a:1 Relative humidity: 40', { a: 1, 'Relative humidity': 40 }],
  ['2026-01-05 10:00:00,1.5,2', { 'value 1': 1.5, 'value 2': 2 }],
  ['2026-01-05T10:00:00.123+01:00;1;2', TWO],
  ['05.01.2026,10:00:00,1,2', TWO],
  ['10:00:00,123,456', { 'value 1': 123, 'value 2': 456 }],
  ['10:00:00,,2', { 'value 2': 2 }],
  ['10:00:00.123 -> -5', { 'value 1': -5 }],
  ['2026-01-05 10:00:00,123 INFO temp=21', { temp: 21 }],
  ['I (123) app: temp=21', { temp: 21 }],
  ['W (10:00:00.123) my app: 1 2 3', THREE],
  ['[00:00:01.234,567] <inf> main: temp: 21 C', { temp: 21 }],
  ['[00001234] <dbg> bme280: fetch: {"t":21}', { t: 21 }],
  ['[  1234][I][main.cpp:12] loop(): temp=21', { temp: 21 }],
  ['[   12.345678] hwmon0: temp=21', { temp: 21 }],
  ['INFO:root:temp=21', { temp: 21 }],
  ['[INFO] [imu] x=1', { x: 1 }],
  ['acc:1,2,3', { acc: 1, 'value 2': 2, 'value 3': 3 }],
  ['a=1.5,2', { a: 1.5, 'value 2': 2 }],
  ['a=2,3.5', { a: 2, 'value 2': 3.5 }],
  ['a=1, 2', { a: 1, 'value 2': 2 }],
  ['a=1 a=2', { a: 1 }],
  ['error: 0.5', { error: 0.5 }],
  ['error: 0.5 mm', { error: 0.5 }],
  ['Error: 3 %', { Error: 3 }],
])('%j is plotted', (line, expected) => {
  expect(read(line)).toEqual({ values: expected });
});

test.each([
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
  'error: 404 found',
  'WARNING: 3 retries',
  'E (12) app: error: 2 left',
  'ERROR 404',
  'addr: 0xFF',
  '0x10: 12 34',
  '2026-01-05T10:00',
  '2026-01-05 10:00:00',
  '>>> 12',
  '{"t":21',
  '(1, 2',
  ',,,',
])('%j is not', (line) => {
  expect(read(line)).toEqual({ values: {}, notUnderstood: line });
});

test.each([
  ['temp=23,5', { temp: 23.5 }, 'is read as 23.5'],
  ['t: -0,125 °C,h: 40,25 %', { t: -0.125, h: 40.25 }, 'is read as 23.5'],
  ['23,5;40', { 'value 1': 23.5, 'value 2': 40 }, 'is read as 23.5'],
  ['23,5 40,2', { 'value 1': 23.5, 'value 2': 40.2 }, 'is read as 23.5'],
  ['n=1,234 m=2', { m: 2 }, 'is left out'],
])('%j can be read in two ways, and the user is told', (line, values, doubt) => {
  expect(read(line)).toEqual({ values, doubt: expect.stringContaining(doubt) });
});

test.each([
  ...[',', ', ', ';', '\t', ' ', '   ', ' | '].map((mark) => [
    [`ax${mark}ay`, `3${mark}4`, `1${mark}2`],
    { ax: 1, ay: 2 },
  ]),
  [['# "Air temp (°C)","rh [%]"', 'Sensor test', '-----', '1,2'], { 'Air temp (°C)': 1, 'rh [%]': 2 }],
  [['time,a,b', '2026-01-05 10:00:00,1,2'], { a: 1, b: 2 }],
  [['date,time,a', '2026-01-05,10:00:00,1'], { a: 1 }],
  [['a,b,c', '1,,3'], { a: 1, c: 3 }],
  [['a,b,c', '1,2,'], { a: 1, b: 2 }],
  [['a,b', '1,2', 'low battery', '1,2'], { a: 1, b: 2 }],
  [['a,b', '1,2', 'c,d', '1,2'], { c: 1, d: 2 }],
  [['a,b', '1,2,3'], THREE],
  [['Hello, world', '1,2'], TWO],
  [['Sensor ready', '1 2'], TWO],
  [['booting', '1'], { 'value 1': 1 }],
] as [string[], object][])('the columns of %j', (lines, values) => {
  expect(read(...lines)).toEqual({ values });
});

test('words that may be a header or a message name only the first rows, and the user is told', () => {
  expect(read('temp humidity', '1 2')).toEqual({
    values: { temp: 1, humidity: 2 },
    doubt: expect.stringContaining('named by'),
  });
  expect(read('1 2', 'low battery', '1 2')).toEqual({
    values: TWO,
    doubt: expect.stringContaining('taken for a message'),
  });
});

test('Clear forgets a doubtful header, and keeps a clear one', () => {
  const after = (header: string) => {
    const reader = new PointReader();
    for (const line of [header, '1 2']) reader.read(line, 0);
    reader.reset();
    return reader.read('1 2', 1)[0]![0];
  };
  expect([after('Demo board'), after('ax,ay')]).toEqual(['value 1', 'ax']);
});

test("a Teleplot batch keeps the device's spacing, and never goes back in time", () => {
  const reader = new PointReader();
  expect(reader.read('>t:1000:5;1010:6;1020:7', 500)).toEqual([
    ['t', 480, 5],
    ['t', 490, 6],
    ['t', 500, 7],
  ]);
  expect(reader.read('>t:1030:8;1040:9;§V|g', 504)).toEqual([
    ['t', 502, 8],
    ['t', 504, 9],
  ]);
  const times = ['>t:9:1;2:2;2:3', '>t:1;2;3', 't=1'].flatMap((line) => reader.read(line, 504).map(([, time]) => time));
  expect(times.filter((time, index) => time > (times[index - 1] ?? 504))).toHaveLength(7);
});

test('colours and a degree sign in another encoding do no harm', () => {
  const { series } = fed(['\x1b[32mx:\x1b[0m -7\n', Buffer.from('t=21\xb0C\n', 'latin1')]);
  expect(series.map(({ name, values }) => [name, ...values])).toEqual([
    ['x', -7],
    ['t', 21],
  ]);
});

test('the page has the last line until one is understood, and again after Clear', () => {
  const [feed, page] = [new PlotFeed(), new PlotState()];
  const shown = (text: string) => {
    feed.read(passageOf(text, 1));
    if (feed.hasNews) page.add(feed.takeBatch());
    return page.notUnderstood;
  };
  expect(['one\ntwo\n \n', `${'x'.repeat(300)}\n`, '1\n', 'noise\n'].map(shown)).toEqual([
    'two',
    `${'x'.repeat(200)}…`,
    undefined,
    undefined,
  ]);
  page.clear();
  feed.forgetSeries();
  expect(shown('noise\n')).toBe('noise');
});

function fed(pieces) {
  const feed = new PlotFeed();
  for (const [index, piece] of pieces.entries()) feed.read(passageOf(piece, 1e12 + index));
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

test('the number of series, the length of a line and the bytes that wait are bounded', async () => {
  const many = fed([`${'1 '.repeat(40)}\n`]);
  expect([many.series.length, many.hadTooManySeries]).toEqual([MOST_SERIES, true]);
  expect(fed(['1'.repeat(2000), '1\n2\n']).series[0]!.values).toEqual(Float64Array.of(2));

  // Each piece begins in the middle of a number, which must not be taken for a whole one after the gap.
  const [record, feed] = [new SessionRecord(), new PlotFeed()];
  const bytes = Buffer.from(`45\n${'x'.repeat(60_000)}\n123`);
  const piece = { ...FROM_DEVICE, bytes };
  let turns = 0;
  const following = follow(record, feed, () => turns++);
  record.addData({ ...piece, bytes: Buffer.from('12345\n123') }, 1);
  await until('the first turn', () => turns > 0);
  for (let count = 0; count < 100; count++) record.addData(piece, 2);
  record.addData({ ...piece, bytes: Buffer.from('45\nend=12345\n') }, 3);
  const batches: Batch[] = [];
  await until(
    'the end',
    () => batches.push(feed.takeBatch()) && batches.at(-1)!.series.some(({ name }) => name === 'end'),
  );
  following.dispose();
  const flood = {
    wasTooFast: batches.some(({ wasTooFast }) => wasTooFast),
    series: batches.flatMap(({ series }) => series),
  };
  expect(flood.wasTooFast).toBe(true);
  expect(new Set(flood.series.flatMap(({ values }) => [...values]))).toEqual(new Set([12345]));
});

test.each([
  ['above a prompt', ['uart:~$ ', '\x1b[8D\x1b[Jtemp=21\r\nuart:~$ '], [21]],
  ['that are redrawn in place', ['\r\x1b[Ktemp=21', '\r\x1b[Ktemp=22\r', '\n'], [21, 22]],
  ['that end with CR, each at once', ['temp=100\r', 'temp=9\r'], [100, 9]],
  ['as they were corrected', ['temp=29\b1\r\n'], [21]],
  ['but not the first, if its beginning is missing', ['p=1\ntemp=21\n'], [21], true],
])('lines are plotted %s', (_, pieces, values, isMidLine = false) => {
  const feed = new PlotFeed();
  if (isMidLine) feed.read(GONE);
  for (const piece of pieces) feed.read(passageOf(piece, 0));
  expect(feed.takeBatch().series.map((series) => [series.name, [...series.values]])).toEqual([['temp', values]]);
});

test.each(['LED on', 'Fan off', 'No GPS', 'Timeout, retrying', 'Battery low, sleeping'])(
  'the message %j among rows does not rename their series',
  (message) => {
    expect(read('ax,ay', '1,2', message, '3,4').values).toEqual({ ax: 3, ay: 4 });
  },
);

test.each(['Error: 2 (ENOENT)', 'error: -110 [ETIMEDOUT]', 'Warning: 3 (overrun)', 'Error code: 5 retrying'])(
  'the message %j is not plotted',
  (line) => {
    expect(read(line).values).toEqual({});
  },
);

test.each(['2026-01-05 10:00:00;21,5', '05.01.2026;10:00:00;21,5'])(
  '%j has one value, with a decimal comma',
  (line) => {
    expect(Object.values(read(line).values)).toEqual([21.5]);
  },
);

test.each(['I: temp=21', 'bme280: temp=21'])("a bare tag, as in Zephyr's minimal log, is a prefix: %j", (line) => {
  expect(read(line).values).toEqual({ temp: 21 });
});

test.each([
  ['temp humidity', '21.5,40'],
  ['Sensor test', '1,2'],
])('the header %j names the row %j, or the page says why not', (header, row) => {
  const { values, doubt } = read(header, row);
  expect(doubt ?? Object.keys(values).join()).not.toBe('value 1,value 2');
});
