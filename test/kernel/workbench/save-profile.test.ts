import { describe, expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { createFarEnd, scratchFolder } from '../../support/session';
import { openWindow } from './window';

const MACROS = { login: 'root\\rsecret\\r' };

/** Opens `board`, changes it, and saves it in the workspace. Returns what was written, and the message. */
async function save(
  { user, workspace }: { user: object; workspace? },
  name: string,
  change: (session) => unknown,
  target = 'workspace',
) {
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

  test('as the first entry of a workspace is whole, since others lack the user level', async () => {
    const device = createFarEnd().path;
    const { saved } = await save({ user: { device, baudRate: 9600, macros: MACROS } }, 'board', () => {});
    expect(saved).toEqual({ device, baudRate: 9600 });
  });

  test("leaves the user's own device out of a workspace's profile that has none", async () => {
    const levels = { user: { device: createFarEnd().path }, workspace: { baudRate: 9600 } };
    expect((await save(levels, 'board', () => {})).saved).toEqual({ baudRate: 9600 });
  });

  test("asks before it copies the user's own command", async () => {
    const { saved, message } = await save({ user: { command: ['sh', '-c', 'cat', 'secret'] } }, 'team', () => {});
    expect([saved, message]).toEqual([undefined, expect.stringContaining('The command is from your user settings')]);
  });

  test("says that the user's block for this system still overrides a field", async () => {
    const levels = { user: { linux: { baudRate: 9600 } }, workspace: { device: createFarEnd().path } };
    const { saved, message } = await save(levels, 'board', (session) => session.setAttributes('port', '115200'));
    expect([saved.baudRate, message]).toEqual([115200, expect.stringContaining('overrides "baudRate"')]);
  });

  test('says when a higher level overrides the device', async () => {
    const { command } = openWindow({
      profiles: { workspace: { board: { device: createFarEnd().path } } },
      folder: scratchFolder(),
    });
    await command('openPort', { device: createFarEnd().path, baudRate: 9600 });
    await command('saveProfile', { name: 'board', target: 'user' });
    expect(state.messages.join(' ')).toContain('overrides "device"');
  });

  test("in the user's own settings keeps their fields, and says what a higher level overrides", async () => {
    const device = createFarEnd().path;
    const levels = { user: { macros: MACROS }, workspace: { device, baudRate: 9600, reset: 'esp32' } };
    const { saved, message } = await save(levels, 'board', (session) => session.setAttributes('port', '300'), 'user');
    expect(saved).toEqual({ device, baudRate: 300, macros: MACROS });
    expect(message).toContain('Another level of settings overrides "baudRate".');
  });
});
