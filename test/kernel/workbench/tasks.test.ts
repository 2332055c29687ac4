import { expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from './window';

async function duringUpload() {
  const far = createFarEnd();
  const window = openWindow({ profiles: { user: { board: { device: far.path, releaseDuring: 'Upload' } } } });
  await window.command('openProfile', 'board');
  const board = await window.connected('board');
  const execution = { task: { name: 'Upload', source: 'shell' } };
  state.taskStarted.fire({ execution });
  await until('the release', () => board.state === 'released');
  return { far, window, endUpload: () => state.taskEnded.fire({ execution }) };
}

test('a task that asks for the release keeps the port when a releaseDuring task ends', async () => {
  const { far, window, endUpload } = await duringUpload();
  await window.command('releasePort');
  endUpload();
  // Opening another port takes longer than taking this one back.
  await window.api.open({ device: createFarEnd().path });
  expect(far.isLocked()).toBe(false);
});

test('a reload leaves the port to an upload that may still be running', async () => {
  const { far, window } = await duringUpload();
  await until('it to be stored', () => window.workspaceState.get('sessions', [])[0]?.released);
  const stored = await window.close();
  const second = openWindow({ profiles: state.profiles, stored });
  const board = await second.session('board');
  await until('its state', () => board.state !== 'waiting');
  expect([board.state, far.isLocked()]).toEqual(['released', false]);
  await second.command('resumePort');
  expect(far.isLocked()).toBe(true);
});
