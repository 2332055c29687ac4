import * as vscode from 'vscode';
import { expandPath } from '../../../profiles/variables';
import { surroundings } from '../../../workbench/host';
import { asLabel } from '../../../workbench/ui/messages';
import { answered, pickOrType } from '../../../workbench/ui/prompts';
import { findBuilds } from '../builds';
import { checkElf, type ElfSetting } from '../fields';
import { fromFolder } from '../rows';

const TITLE = 'ELF File';

export function elfSetting(given: unknown, folder: string | undefined, name = ''): ElfSetting {
  const written = checkElf(given);
  return { written, paths: [written].flat().map((path) => expandPath(path, surroundings(folder), name)) };
}

/** So that a profile which names it works in another clone. */
const portable = (path: string, folder: string | undefined): string =>
  fromFolder(path, vscode.workspace.isTrusted ? folder : undefined);

/** As they would be written in a profile of `folder`. */
export async function usualBuilds(folder: string | undefined): Promise<string[]> {
  const { folders, trusted } = surroundings(folder);
  return (await findBuilds(trusted ? folders.map(({ path }) => path) : [])).map((path) => portable(path, folder));
}

export async function pickElf(folder: string | undefined): Promise<string> {
  const builds = (await usualBuilds(folder)).map((path) => ({ label: asLabel(path), value: path }));
  const picked = await pickOrType({
    title: TITLE,
    placeholder: 'The file that the linker wrote. Pick one, or type a path or a glob',
    rows: [...builds, { label: 'Browse…', value: '' }],
    typed: (text) => ({ label: asLabel(text), value: text }),
  });
  if (picked !== '') return picked;
  return portable(answered((await vscode.window.showOpenDialog({ title: TITLE }))?.[0]).fsPath, folder);
}
