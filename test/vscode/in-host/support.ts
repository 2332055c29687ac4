import { rmSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { SerialTtyApi, Session } from '../../../src/api';
import { FarEnd } from '../../support/far-end';
import { until } from '../../support/until.mjs';

export const extension = vscode.extensions.getExtension<SerialTtyApi>('serial-tty.serial-tty')!;
export const getApi = async () => extension.activate();
export const inWorkspace = (...names: string[]) => join(vscode.workspace.workspaceFolders![0]!.uri.fsPath, ...names);
export const command = (id: string, argument?: unknown) => vscode.commands.executeCommand(`serialTty.${id}`, argument);

const cleanUps: (() => unknown)[] = [];
export const afterTest = (cleanUp: () => unknown) => void cleanUps.push(cleanUp);

afterEach(async () => {
  for (const session of (await getApi()).sessions) await session.close();
  for (const terminal of vscode.window.terminals) terminal.dispose();
  await until('the terminals to close', () => vscode.window.terminals.length === 0);
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
});

export function createFarEnd() {
  const far = FarEnd.create();
  afterTest(() => far.close());
  return far;
}

export async function connect(profile = {}) {
  const far = createFarEnd();
  return { far, session: await (await getApi()).open({ device: far.path, ...profile }) };
}

export async function setProfiles(profiles) {
  const update = (value) =>
    vscode.workspace.getConfiguration().update('serialTty.profiles', value, vscode.ConfigurationTarget.Workspace);
  await update(profiles);
  afterTest(() => update(undefined));
}

export function removeAfterTest(path: string) {
  afterTest(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** The API has no way to read a terminal, but the clipboard has. */
export async function paneText({ terminal }: Pick<Session, 'terminal'>) {
  terminal.show();
  await until('the pane to be active', () => vscode.window.activeTerminal === terminal);
  await vscode.env.clipboard.writeText('');
  await vscode.commands.executeCommand('workbench.action.terminal.selectAll');
  await vscode.commands.executeCommand('workbench.action.terminal.copySelection');
  return vscode.env.clipboard.readText();
}

export function paneShows(session: Pick<Session, 'terminal'>, wanted: string) {
  let text = '';
  return until(
    () => `"${wanted}" in:\n${text}`,
    async () => (text = await paneText(session)).includes(wanted),
  );
}

export const reaches = (session: Session, state: string) => until(`the state ${state}`, () => session.state === state);
