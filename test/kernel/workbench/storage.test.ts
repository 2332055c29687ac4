import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_VIEW } from '../../../src/features/views/settings';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

const entry = (request: string, more = {}) => ({ request, released: false, port: '', pane: '', lines: {}, ...more });

test('a stored view is whole, since the released version uses it in place of the profile’s', async () => {
  const window = openWindow({ profiles: { user: { board: { device: createFarEnd().path } } } });
  await window.command('openProfile', 'board');
  await window.command('setTimestamps', 'clock');
  const view = await until('the view', () => window.workspaceState.get('sessions', [])[0]?.view);
  expect(view).toEqual({ ...DEFAULT_VIEW, timestamps: 'clock' });
});

test('with state of format 1, a profile that named a USB device opens the path that it names now', async () => {
  const far = createFarEnd();
  const usb = { vendorId: 'fffe', productId: 'fffe', serialNumber: 'OLD', interface: 0, location: '9-9' };
  const identity = { path: join(scratchFolder(), 'ttyUSB0'), usb, twinLocations: [] };
  const window = openWindow({
    profiles: { user: { board: { device: far.path }, last: { demo: true } } },
    stored: { workspaceState: { sessions: [entry('board', { identity }), entry('last')] } },
  });
  await window.connected('last');
  expect(far.isLocked(), state.panes.board).toBe(true);
});

test('a reload while sessions are coming back forgets none of them', async () => {
  const user = { one: { device: createFarEnd().path }, two: { device: createFarEnd().path } };
  const window = openWindow({
    profiles: { user },
    stored: { workspaceState: { sessions: [entry('one'), entry('two')] } },
  });
  const written: string[][] = [];
  window.workspaceState.update = (_, sessions) => Promise.resolve(void written.push(sessions.map((s) => s.request)));
  await window.connected('two');
  expect(written.filter((requests) => !requests.includes('two'))).toEqual([]);
});

test('Open Port opens the port although its speed cannot be stored', async () => {
  const far = createFarEnd();
  const window = openWindow();
  window.globalState.update = () => Promise.reject(new Error('The storage is full.'));
  await window.command('openPort', far.path);
  expect(far.isLocked(), state.messages.join()).toBe(true);
});

test('a virtual port closes although the storage never answers', async () => {
  const link = join(scratchFolder(), 'ttyV0');
  const window = openWindow();
  const session = await window.api.open({ virtual: link });
  let answer = () => {};
  window.globalState.update = () => new Promise((resolve) => (answer = () => resolve(undefined)));
  void session.close();
  await until('the link to go', () => !lstatSync(link, { throwIfNoEntry: false }));
  await until('the session to close', () => session.state === 'closed', 5000).finally(() => answer());
});
