import * as vscode from 'vscode';
import { checkChoice } from '../../base/checks';
import { asLabel } from '../ui/messages';
import { loadProfiles } from '../../engine/late';
import { pick } from '../ui/prompts';

const SETTING = 'serialTty.profiles';

/** A level of settings that profiles can be saved in. */
export interface Destination {
  readonly level: 'user' | 'workspace' | 'folder';
  readonly label: string;
  /** The path of the folder whose file it is. */
  readonly folder?: string;
  has(name: string): boolean;
  write(profiles: Readonly<Record<string, object>>): Promise<void>;
  /** One value inside a profile, whose name begins the path. */
  set(path: readonly string[], value: unknown): Promise<void>;
}

type Values = readonly (readonly [path: readonly string[], value: unknown])[];

type Profiles = Record<string, unknown> | undefined;
const inspect = (scope?: vscode.Uri) => vscode.workspace.getConfiguration(undefined, scope).inspect<Profiles>(SETTING);

export async function chooseDestination(title: string, level: string | undefined): Promise<Destination> {
  const all = destinations();
  const levels = [...new Set(all.map((destination) => destination.level))];
  const fitting =
    level === undefined ? all : all.filter((destination) => destination.level === checkChoice(level, levels));
  const [only, another] = fitting;
  if (only && !another) return only;
  return pick(
    `${title}: where?`,
    fitting.map((value) => ({ label: asLabel(value.label), value })),
  );
}

/** Where that level of a folder's profile is written. For platformio.ini it is the settings beside that file. */
export function destinationOf(level: string | undefined, folder: string | undefined): Destination | undefined {
  const isFolders = level === 'folder' || level === 'platformio.ini';
  return destinations().find((one) => (isFolders ? one.folder === folder : one.level === level));
}

function destinations(): Destination[] {
  const { workspaceFile, workspaceFolders = [], isTrusted } = vscode.workspace;
  const user = throughVsCode(
    'user',
    'your user settings',
    vscode.ConfigurationTarget.Global,
    () => inspect()?.globalValue,
  );
  // An untrusted workspace's profiles would be ignored.
  if (!isTrusted) return [user];

  const folders = workspaceFolders.map(({ name, uri }): Destination => ({
    level: workspaceFile ? 'folder' : 'workspace',
    label: `${name}/.vscode/settings.json`,
    folder: uri.fsPath,
    has: (profile) =>
      Object.hasOwn((workspaceFile ? inspect(uri)?.workspaceFolderValue : inspect()?.workspaceValue) ?? {}, profile),
    ...inFile(vscode.Uri.joinPath(uri, '.vscode', 'settings.json'), [SETTING]),
  }));
  if (!workspaceFile) return [...folders, user];
  const workspace = throughVsCode(
    'workspace',
    'the workspace file',
    vscode.ConfigurationTarget.Workspace,
    () => inspect()?.workspaceValue,
  );
  const writers = workspaceFile.scheme === 'untitled' ? {} : inFile(workspaceFile, ['settings', SETTING]);
  return [{ ...workspace, ...writers }, ...folders, user];
}

/** For settings whose file an extension cannot reach. VS Code rewrites the whole value, without comments inside it. */
function throughVsCode(
  level: Destination['level'],
  label: string,
  target: vscode.ConfigurationTarget,
  current: () => Profiles,
): Destination {
  const update = async (profiles: unknown) => vscode.workspace.getConfiguration().update(SETTING, profiles, target);
  return {
    level,
    label,
    has: (name) => Object.hasOwn(current() ?? {}, name),
    write: (profiles) => update({ ...current(), ...profiles }),
    set: async (path, value) => update((await loadProfiles()).withValueAt(current(), path, value)),
  };
}

function inFile(uri: vscode.Uri, setting: readonly string[]): Pick<Destination, 'write' | 'set'> {
  return {
    write: (profiles) =>
      editFile(
        uri,
        Object.entries(profiles).map(([key, profile]) => [[...setting, key], profile]),
      ),
    set: (path, value) => editFile(uri, [[[...setting, ...path], value]]),
  };
}

/** Through a document, which keeps the file's encoding and respects an editor that has it open. */
async function editFile(uri: vscode.Uri, values: Values): Promise<void> {
  const { editToSet } = await loadProfiles();
  const name = vscode.workspace.asRelativePath(uri);
  const creation = new vscode.WorkspaceEdit();
  creation.createFile(uri, { ignoreIfExists: true });
  await vscode.workspace.applyEdit(creation);

  const document = await vscode.workspace.openTextDocument(uri);
  const isUnsaved = () => document.isDirty;
  if (isUnsaved()) throw new Error(`${name} has unsaved changes. Save it, then try again.`);
  for (const [path, value] of values.toReversed()) {
    const { offset, length, text } = editToSet(document.getText(), path, value, name);
    const edit = new vscode.WorkspaceEdit();
    edit.replace(uri, new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)), text);
    if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`${name} could not be edited. Is it read-only?`);
  }
  if (!(await document.save()) && isUnsaved()) throw new Error(`${name} could not be saved. Is it read-only?`);
}
