import * as vscode from 'vscode';
import type { UsbIdentity } from '../../ports';
import type { ResolvedProfile } from '../../profiles';
import { listPorts, loadProfiles } from '../../engine/late';
import type { ProfileStore } from '../../engine/profile-store';
import { surroundings } from '../host';
import { chooseDestination } from '../stored/settings-file';
import type { SessionTerminal } from '../terminals/session-terminal';
import { asMessage } from '../ui/messages';
import { ask, confirm } from '../ui/prompts';
import { textField } from './arguments';

const TITLE = 'Save as Profile';

function checkName(text: string): string {
  if (text.trim() === '') throw new Error('A profile needs a name.');
  return text.trim();
}

const quoted = (fields: readonly string[]) => fields.map((name) => `"${name}"`).join(', ');

async function hasOtherPorts({ vendorId, productId, interface: own }: UsbIdentity): Promise<boolean> {
  const ports = await listPorts().catch(() => []);
  return ports.some(({ usb }) => usb?.vendorId === vendorId && usb.productId === productId && usb.interface !== own);
}

/** `origin` is what the fields that a session cannot change are taken from. */
export async function saveProfile(
  terminal: SessionTerminal,
  profiles: ProfileStore,
  argument: unknown,
  origin = terminal.origin,
): Promise<void> {
  const { session } = terminal;
  const prompt = { title: TITLE, prompt: 'Its name', value: origin.key ?? session.name };
  const name = checkName(textField(argument, 'name') ?? (await ask(prompt, checkName)));
  const destination = await chooseDestination(TITLE, textField(argument, 'target'));
  const folder = destination.folder ?? origin.folder;
  // Another folder's profile of the same name is another profile.
  const isItself = name === origin.key && (folder === origin.folder || origin.levels?.folder === undefined);
  if (destination.has(name) && !isItself) await confirm(`Replace the profile "${name}"?`, 'Replace');

  if (session.state === 'connected') await session.getAttributes('port');
  const [{ planSave, levelsOf, liveFields, mergeLevels }, reader, sources] = await Promise.all([
    loadProfiles(),
    profiles.reader(),
    profiles.sources(),
  ]);
  const existing = levelsOf(name, sources, sources.folders.find(({ path }) => path === folder) ?? sources.folders[0]);
  const resolve = (written: unknown) => reader.resolve(written, surroundings(folder), name);
  const usb = origin.id === undefined ? session.endpoint.identity?.usb : undefined;
  const { icanon, icrnl } = session.pane.termios;
  const { entry, leftOut, overridden, copiesUsersCommand } = planSave({
    name,
    level: destination.level,
    existing,
    from: { ...origin, key: isItself ? name : undefined },
    usb,
    hasOtherPorts: usb && (await hasOtherPorts(usb)),
    platform: process.platform,
    plainEnter: icanon || icrnl ? 'lf' : 'cr',
    resolve,
    liveFields: (instead?: ResolvedProfile) => ({
      ...liveFields(session, instead?.settings),
      ...terminal.assembly.gather((part) => part.liveFields?.(instead)),
    }),
  });

  if (copiesUsersCommand)
    await confirm(
      `The command is from your user settings. Copy it, with its arguments, to ${destination.label}?`,
      'Copy',
    );

  const levels = { ...existing, [destination.level]: entry };
  const written = mergeLevels(levels);
  const profile = resolve(written);
  // First, so that the session is not offered its own settings as an edit.
  const id = isItself ? origin.id : name;
  const before = terminal.origin;
  terminal.assembly.origin = { id, key: name, folder, levels, written };
  await destination.write({ [name]: entry }).catch((error: unknown) => {
    terminal.assembly.origin = before;
    throw error;
  });
  terminal.assembly.baseline = profile;
  session.announce();

  const sentences = [
    `Saved the profile "${name}" in ${destination.label}.`,
    leftOut.length > 0 && `Left out, since they are from your user settings: ${quoted(leftOut)}.`,
    overridden.length > 0 && `Another level of settings overrides ${quoted(overridden)}.`,
  ];
  void vscode.window.showInformationMessage(asMessage(sentences.filter(Boolean).join(' ')));
}
