import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { errorMessage } from '../../ports/errors';
import type { FolderProfiles, ProfilePart, ProfileReader, ProfileSources } from '../../profiles';
import type { ResolvedProfile, Surroundings, WrittenProfile } from '../../profiles';
import { loadProfiles } from '../late';
import { asMessage } from '../ui/messages';

const SETTING = 'serialTty.profiles';

export type StoredProfile = WrittenProfile &
  (
    | { readonly resolved: ResolvedProfile; readonly problem?: undefined }
    | { readonly resolved?: undefined; readonly problem: string }
  );

export function surroundings(folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath): Surroundings {
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) => ({ name, path: uri.fsPath }));
  return {
    platform: process.platform,
    env: process.env,
    home: homedir(),
    folder,
    folders,
    trusted: vscode.workspace.isTrusted,
  };
}

/** The profiles in settings and in platformio.ini files. An untrusted workspace contributes none. */
export class ProfileStore implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly platformioWatcher = vscode.workspace.createFileSystemWatcher('**/platformio*.ini');
  private readonly reported = new Map<string, string>();
  private readonly subscription = vscode.Disposable.from(
    this.platformioWatcher,
    this.platformioWatcher.onDidChange(() => this.changed.fire()),
    this.platformioWatcher.onDidCreate(() => this.changed.fire()),
    this.platformioWatcher.onDidDelete(() => this.changed.fire()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.changed.fire()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => this.changed.fire()),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SETTING) && this.changed.fire()),
  );

  private loadedReader: Promise<ProfileReader> | undefined;

  constructor(private readonly loadParts: () => Promise<ProfilePart[]>) {}

  reader(): Promise<ProfileReader> {
    const load = async () => new (await loadProfiles()).ProfileReader(await this.loadParts());
    return (this.loadedReader ??= load());
  }

  /** Read afresh each time, since a file may have changed that the watcher misses. */
  async sources(): Promise<ProfileSources> {
    const { isTrusted, workspaceFolders = [] } = vscode.workspace;
    const folders = isTrusted ? await Promise.all(workspaceFolders.map((folder) => this.readFolder(folder))) : [];
    const levels = vscode.workspace.getConfiguration().inspect(SETTING);
    return { user: levels?.globalValue, workspace: isTrusted ? levels?.workspaceValue : undefined, folders };
  }

  async all(): Promise<StoredProfile[]> {
    const [{ collectProfiles }, reader] = await Promise.all([loadProfiles(), this.reader()]);
    return collectProfiles(await this.sources()).map((profile) => {
      try {
        return { ...profile, resolved: reader.resolve(profile.written, surroundings(profile.folder), profile.id) };
      } catch (error) {
        return { ...profile, problem: errorMessage(error) };
      }
    });
  }

  async find(name: string): Promise<StoredProfile> {
    const all = await this.all();
    const found = all.find(({ id }) => id === name);
    if (found) return found;
    const namesakes = all.filter(({ key }) => key === name).map(({ id }) => `"${id}"`);
    if (namesakes.length > 0)
      throw new Error(`Several folders have a profile "${name}". Use ${namesakes.join(' or ')}.`);
    const { suggestion } = await loadProfiles();
    const hint =
      all.length > 0
        ? suggestion(
            name,
            all.map(({ id }) => id),
          )
        : `Add one to "${SETTING}" in settings.`;
    const untrusted = vscode.workspace.isTrusted ? '' : " The workspace's own profiles are ignored until you trust it.";
    throw new Error(`There is no profile "${name}". ${hint}${untrusted}`);
  }

  /** Each problem once, until it changes. */
  reportProblems(profiles: readonly StoredProfile[]): void {
    for (const { id, problem } of profiles) this.report(id, problem);
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private report(subject: string, problem: string | undefined): void {
    if (problem === undefined) this.reported.delete(subject);
    else if (this.reported.get(subject) !== problem) {
      this.reported.set(subject, problem);
      void vscode.window.showWarningMessage(asMessage(problem));
    }
  }

  private async readFolder({ name, uri }: vscode.WorkspaceFolder): Promise<FolderProfiles> {
    const { readPlatformioProject } = await loadProfiles();
    const { profiles, defaults, problems } = await readPlatformioProject(uri.fsPath);
    this.report(uri.toString(), problems.length > 0 ? problems.join(' ') : undefined);
    // With a single folder, its settings are the workspace's.
    const own = vscode.workspace.workspaceFile && vscode.workspace.getConfiguration(undefined, uri).inspect(SETTING);
    return { name, path: uri.fsPath, settings: own?.workspaceFolderValue, platformio: profiles, defaultEnvs: defaults };
  }
}
