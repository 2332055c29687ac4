import { expect, test } from 'vitest';
import { createFarEnd } from '../../support/session';
import { openWindow } from './window';

test.each([
  [{}, '\r'],
  [{ mode: 'line', lineEnding: 'lf' }, '\n'],
])("the pane's size is typed when asked for, and not before: %j", async (profile, enter) => {
  const far = createFarEnd();
  const window = openWindow({ profiles: { user: { board: { device: far.path, ...profile } } } });
  await window.command('openProfile', 'board');
  await window.connected('board');
  await window.command('sendHex', '24');
  await window.command('sendSize');
  const expected = `$stty rows 24 cols 100${enter}`;
  expect(await far.receiveLike(expected)).toBe(expected);
});
