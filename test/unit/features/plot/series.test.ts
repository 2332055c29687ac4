import { expect, test } from 'vitest';
import { toCsv } from '../../../../src/features/plot/vscode/page/csv';
import { PlotState } from '../../../../src/features/plot/vscode/page/plot-state';
import { Series } from '../../../../src/features/plot/vscode/page/series';

function seriesOf(name, times, values = times) {
  const series = new Series(name);
  series.append(times, values);
  return series;
}
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

test('a series keeps its newest 100,000 points', () => {
  const { times, values } = seriesOf('a', upTo(260_001));
  expect([times.length, times[0], values.at(-1)]).toEqual([100_000, 160_001, 260_000]);
});

test('an outline has two points a pixel at most, and keeps every spike', () => {
  const spikes = { 31_337: 99, 77_001: -99 };
  const [times, values] = seriesOf(
    'a',
    upTo(100_000),
    upTo(100_000).map((index) => spikes[index] ?? index % 2),
  ).outline(0, 100_000, 500);
  expect(times.length).toBeLessThanOrEqual(1002);
  expect([times[values.indexOf(99)], times[values.indexOf(-99)]]).toEqual([31_337, 77_001]);
});

test('a pause holds the picture, and loses nothing', () => {
  const state = new PlotState();
  state.add({ series: [{ name: 'a', times: [10, 20], values: [1, 2] }] });
  state.setPaused(true);
  state.add({ series: [{ name: 'a', times: [30], values: [3] }] });
  expect(state.range).toEqual([10, 20]);
  state.setPaused(false);
  expect([state.range, [...state.series[0]!.values]]).toEqual([
    [10, 30],
    [1, 2, 3],
  ]);
});

test('CSV has a row for each line, and no label becomes a formula', () => {
  const labels = ['=cmd|calc', '+1', ' -x', '@a', 'a;=b', 'say "hi", \r=x'];
  const csv = toCsv([seriesOf('a', [1000, 2500], [-1, 2]), ...labels.map((label) => seriesOf(label, [2500], [7]))]);
  expect(csv.split('\r\n')).toEqual([
    `\ufefftime,seconds,"a","'=cmd|calc","'+1","' -x","'@a","a;'=b","say ""hi"",  =x"`,
    '1970-01-01T00:00:01.000Z,0.000000,-1,,,,,,',
    '1970-01-01T00:00:02.500Z,1.500000,2,7,7,7,7,7,7',
    '',
  ]);
});
