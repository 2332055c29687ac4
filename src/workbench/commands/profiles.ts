import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { printable } from '../../session/printable';
import { asMessage } from '../messages';
import { loadProfiles } from '../late';
import { answered, ask, confirm, pick } from '../prompts';
import { chooseDestination, type Destination } from '../settings-file';
import { paneFor, textField, type Commands, type Services } from './services';

function checkName(text: string): string {
  if (text.trim() === '') throw new Error('A profile needs a name.');
  return text.trim();
}

export function profileCommands({ panes }: Services): Commands {
  return {
    async saveProfile(argument) {
      const pane = paneFor(panes, argument);
      const { session, origin } = pane;
      const title = 'Save as Profile';
      const name = checkName(
        textField(argument, 'name') ??
          (await ask({ title, prompt: 'Its name', value: origin.profileId ?? session.name }, checkName)),
      );
      const destination = await chooseDestination(title, textField(argument, 'target'));
      if (destination.has(name) && name !== origin.profileId)
        await confirm(`Replace the profile "${name}"?`, 'Replace');

      if (session.state === 'connected') await session.getAttributes('port');
      const { endpoint } = session.connection;
      const { profileFromSession } = await loadProfiles();
      const written = profileFromSession(session, {
        written: origin.written,
        platform: process.platform,
        // A path that was picked by hand is replaced by what the device is.
        usb: origin.profileId === undefined ? endpoint.identity?.usb : undefined,
      });
      // First, so that the session is not offered its own settings as an edit.
      pane.origin = { profileId: name, written };
      await destination.write({ [name]: written }).catch((error: unknown) => {
        pane.origin = origin;
        throw error;
      });
      void vscode.window.showInformationMessage(asMessage(`Saved the profile "${name}" in ${destination.label}.`));
    },

    async importProfiles(argument) {
      const { importConfiguration, findConfigurations } = await loadProfiles();
      const title = 'Import tio or minicom Configuration';
      const path =
        (typeof argument === 'string' ? argument : textField(argument, 'path')) ??
        (await chooseFile(title, await findConfigurations(homedir(), process.env)));
      const { profiles, leftOut } = await importConfiguration(path);
      const destination = await chooseDestination(title, textField(argument, 'target'));
      const renamed = withFreeNames(profiles, destination);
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
