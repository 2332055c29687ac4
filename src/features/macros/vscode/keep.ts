import { planAddition } from '../../../workbench/commands/add-to-profile';
import type { ProfileStore } from '../../../engine/profile-store';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asMessage } from '../../../workbench/ui/messages';
import { ask, confirm } from '../../../workbench/ui/prompts';
import type { Macro } from '../fields';
import type { Macros } from '../macros';

const TITLE = 'Keep as Macro';

function checkName(text: string): string {
  const name = text.trim();
  if (name === '') throw new Error('A macro needs a name.');
  if (name === '__proto__') throw new Error('Settings cannot hold that name.');
  return name;
}

/** Asks for its name, and adds it to the session and its profile. */
export async function keepMacro(terminal: SessionTerminal, profiles: ProfileStore, macros: Macros, macro: Macro) {
  const addition = await planAddition(terminal, profiles, 'macros');
  const prompt = addition.place
    ? `The name of its button. It is saved in ${addition.place}`
    : 'The name of its button. Macros live in a profile, so this session is saved as one next';
  const name = await ask({ title: TITLE, prompt: asMessage(prompt) }, checkName);
  if (macros.all.has(name) || (await addition.has(name))) await confirm(`Replace the macro "${name}"?`, 'Replace');
  await addition.write(name, macro.text ?? macro);
  macros.kept.set(name, macro);
  terminal.session.announce();
}
