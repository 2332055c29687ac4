import { describe, expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { openWindow } from './window';

const MACROS = { login: 'root\\rsecret\\r' };

/** Opens `board`, changes it, and saves it in the workspace. Returns what was written, and the message. */
async function save({ user, workspace }, name: string, change: (session) => unknown, target = 'workspace') {
  const profiles = { user: { board: user }, workspace: workspace && { board: workspace } };
  const { command, session } = openWindow({ profiles, folder: scratchFolder() });
  state.workspaceFile = { scheme: 'untitled' };
  await command('openProfile', 'board');
  await change(await session(workspace?.name ?? 'board'));
  await command('saveProfile', { name, target });
  return { saved: state.profiles[target]?.[name], message: state.messages.join(' ') };
}

describe('Save as Profile', () => {
  test("keeps the user's fields out of the workspace, keeps the title, and overrides what a lower level says", async () => {
    const device = createFarEnd().path;
    const user = {
      baudRate: 9600,
      frame: '8n2',
      view: 'hex',
      filter: 'x',
      port: 'igncr',
      lineEnding: 'crlf',
      macros: MACROS,
    };
    const { saved, message } = await save({ user, workspace: { device, name: 'Title' } }, 'board', async (session) => {
      await session.setAttributes('port', '115200 -igncr');
      await session.setView({ view: 'text' });
    });
    expect(saved).toEqual({ device, name: 'Title', baudRate: 115200, port: '', view: 'text' });
    expect(message).toBe('Saved the profile "board" in the workspace file.');
  });

  test('leaves a field that the workspace has, even where the user says the same', async () => {
    const workspace = { device: createFarEnd().path, baudRate: 9600, releaseDuring: 'Upload' };
    expect((await save({ user: { baudRate: 9600 }, workspace }, 'board', () => {})).saved).toEqual(workspace);
  });

  test('under a new name gives a whole profile, and says what of the user it has left out', async () => {
    const device = createFarEnd().path;
    const levels = { user: { device, baudRate: 9600, macros: MACROS }, workspace: { reset: 'esp32' } };
    const { saved, message } = await save(levels, 'copy', () => {});
    expect(saved).toEqual({ device, baudRate: 9600, reset: 'esp32' });
    expect(message).toContain('Left out, since they are from your user settings: "macros".');
  });

  test("in the user's own settings keeps their fields, and says what a higher level overrides", async () => {
    const device = createFarEnd().path;
    const levels = { user: { macros: MACROS }, workspace: { device, baudRate: 9600, reset: 'esp32' } };
    const { saved, message } = await save(levels, 'board', (session) => session.setAttributes('port', '300'), 'user');
    expect(saved).toEqual({ device, baudRate: 300, macros: MACROS });
    expect(message).toContain('Another level of settings overrides "baudRate".');
  });
});
