import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { findDevices, fitsQuery } from '../../../src/ports';
import { folderWith } from '../profiles/import-files';

const NAMES = ['!a', 'b(1)x', 'b1x', 'port!', 'port0', 'port1', 'portA'];

test.each([
  ['port[!0]', ['port!', 'port1', 'portA']],
  ['port[^0]', ['port!', 'port1', 'portA']],
  ['port[!0-9]', ['port!', 'portA']],
  ['port[![:digit:]]', ['port!', 'portA']],
  ['port[!!A]', ['port0', 'port1']],
  ['port[0!]', ['port!', 'port0']],
  ['p*[!01!]', ['portA']],
  ['port{0,A}', ['port0', 'portA']],
  ['port@(0|1)*', ['port0', 'port1']],
  ['!*', ['!a']],
  ['b(1)*', ['b(1)x']],
])('%s matches as in a shell', async (pattern, expected) => {
  const folder = await folderWith(Object.fromEntries(NAMES.map((name) => [name, ''])));
  const query = join(folder, pattern);
  expect((await findDevices(query)).map(({ path }) => basename(path))).toEqual(expected);
  expect(NAMES.filter((name) => fitsQuery({ path: join(folder, name) }, query))).toEqual(expected);
});
