import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLAGS_PAGE, renderFlagsPage } from '../../../scripts/flags-page.mjs';
import {
  applyStty,
  describeMinTime,
  FIELD_NAMES,
  fieldInfo,
  FIELDS,
  inertReason,
  paneTermios,
} from '../../../src/termios';

const line = (words: string) => applyStty(paneTermios('line'), words);

test('the table describes each field once, in a sentence', () => {
  expect(FIELDS.map((field) => field.name).sort()).toEqual([...FIELD_NAMES].sort());
  for (const { summary } of FIELDS) expect(summary).toMatch(/^[A-Z][^.]+\.$/);
  const constants = (['icanon', 'intr', 'csize', 'rprnt', 'min'] as const).map((name) => fieldInfo(name).constant);
  expect(constants).toEqual(['ICANON', 'VINTR', 'CSIZE', 'VREPRINT', 'VMIN']);
});

test.each([
  ['crtscts', '', 'pane', /no wire/],
  ['ospeed', '', 'pane', /no wire/],
  ['ignbrk', '', 'pane', /no breaks/],
  ['xcase', '', 'pane', /stores this and ignores it/],
  ['flusho', '', 'port', /^Linux stores this/],
  ['status', '', 'port', /^Linux has no/],
  ['echoe', '-icanon', 'pane', /^No effect until icanon is on\.$/],
  ['rprnt', '-icanon -iexten -echo', 'pane', /^No effect until icanon, iexten and echo are on\.$/],
  ['onlcr', '-opost', 'port', /until opost/],
  ['parodd', '', 'port', /until parenb/],
  ['min', '', 'pane', /^No effect while icanon is on\.$/],
  ['stop', '-ixon', 'port', /ixon or ixoff/],
] as const)('%s with %j is inert on the %s', (name, words, layer, reason) => {
  expect(inertReason(name, line(words), layer)).toMatch(reason);
});

test.each([
  ['discard', '', 'pane'],
  ['flusho', '', 'pane'],
  ['status', '', 'pane'],
  ['imaxbel', '', 'pane'],
  ['min', '-icanon', 'pane'],
  ['parodd', 'parenb', 'port'],
  ['stop', '-ixon ixoff', 'port'],
] as const)('%s with %j works on the %s', (name, words, layer) => {
  expect(inertReason(name, line(words), layer)).toBeUndefined();
});

test.each([
  ['min 0 time 0', /^Polling/],
  ['min 1 time 0', /^Blocking.* 1 byte has/],
  ['min 0 time 3', /^Timeout.* 0\.3 s/],
  ['min 8 time 20', /^Gap timer.* 8 bytes .* 2 s/],
])('%s is described', (words, description) => expect(describeMinTime(line(words))).toMatch(description));

test('docs/flags.md is what `node scripts/flags-page.mjs` writes', async () => {
  expect(readFileSync(FLAGS_PAGE, 'utf8').replaceAll('\r\n', '\n')).toBe(await renderFlagsPage());
});
