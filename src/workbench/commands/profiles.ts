import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { printable } from '../../text/printable';
import { loadProfiles } from '../../engine/late';
import { answered, pick } from '../ui/prompts';
import { chooseDestination, type Destination } from '../stored/settings-file';
import { terminalFor, textField } from './arguments';
import type { Commands, Services } from '../feature';
import { saveProfile } from './save-profile';

export function profileCommands({ terminals, profiles }: Services): Commands {
  return {
    saveProfile: (argument) => saveProfile(terminalFor(terminals, argument), profiles, argument),

    async importProfiles(argument) {
      const { importConfiguration, findConfigurations } = await loadProfiles();
      const title = 'Import tio or minicom Configuration';
      const path =
        (typeof argument === 'string' ? argument : textField(argument, 'path')) ??
        (await chooseFile(title, await findConfigurations(homedir(), process.env)));
      const { profiles: imported, leftOut } = await importConfiguration(path);
      const destination = await chooseDestination(title, textField(argument, 'target'));
      const renamed = withFreeNames(imported, destination);
      await destination.write(renamed);
      await showReport(path, destination, Object.keys(renamed), leftOut);
    },
  };
}

async function chooseFile(title: string, usual: readonly string[]): Promise<string> {
  const rows = [...usual.map((path) => ({ label: path, value: path })), { label: 'Browse…', value: '' }];
  const picked = usual.length > 0 ? await pick(title, rows) : '';
  return picked || answered((await vscode.window.showOpenDialog({ title }))?.[0]).fsPath;
}

function withFreeNames(profiles: Readonly<Record<string, object>>, destination: Destination): Record<string, object> {
  const renamed = new Map<string, object>();
  for (const [wanted, profile] of Object.entries(profiles)) {
    let name = wanted;
    for (let count = 2; destination.has(name) || renamed.has(name); count++) name = `${wanted} ${count}`;
    renamed.set(name, profile);
  }
  return Object.fromEntries(renamed);
}

async function showReport(
  path: string,
  destination: Destination,
  names: readonly string[],
  leftOut: readonly string[],
): Promise<void> {
  const list = (items: readonly string[]) =>
    (items.length > 0 ? items : ['nothing']).map((item) => `  ${printable(item)}\n`).join('');
  const content = `Imported from ${path} into ${destination.label}:\n${list(names)}\nLeft out:\n${list(leftOut)}`;
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content, language: 'plaintext' }));
}
