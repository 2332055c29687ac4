import { expect, test } from 'vitest';
import { Header } from '../../../../src/features/plot/parse/header';
import { parseLine } from '../../../../src/features/plot/parse/parse-line';

const BEGINNINGS = [
  '',
  'a:',
  'a:1',
  'a:(',
  '1',
  '1,2;',
  '>',
  '>a:',
  '{"',
  '{"a":',
  '(',
  '[',
  '[1',
  '10:00',
  'I (',
  'a,',
];
const REPEATED = [
  '1',
  ' ',
  ',',
  '1,',
  '1;',
  '1,1 ',
  '1\t',
  '\t ',
  'a',
  'a ',
  'a:1 ',
  '"',
  "'",
  '[',
  '[a]',
  '1:',
  ')',
  'm/s^2',
];

function processorMs(line: string): number {
  const before = process.cpuUsage();
  parseLine(line);
  new Header(() => {}).consider(line);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

// Far beyond the longest line that is parsed, so that worse than linear growth shows.
test.each(BEGINNINGS)('a line that begins with %j is parsed in linear time', (beginning) => {
  for (const repeated of REPEATED) {
    const time = (size: number) => processorMs(`${beginning}${''.padEnd(size, repeated)}!`);
    let growth = Infinity;
    for (let round = 0; round < 4 && growth >= 35; round++) growth = time(20_000) / Math.max(time(2000), 0.5);
    expect(growth, repeated).toBeLessThan(35);
  }
});
