import { Emitter } from '../base/emitter';
import { errorMessage } from '../ports/errors';
import type { FolderProfiles, ProfilePart, ProfileReader, ProfileSources } from '../profiles';
import type { ResolvedProfile, WrittenProfile } from '../profiles';
import type { Host } from './host';
import { loadProfiles } from './late';

export const PROFILES_SETTING = 'serialTty.profiles';

export type StoredProfile = WrittenProfile &
  (
    | { readonly resolved: ResolvedProfile; readonly problem?: undefined }
    | { readonly resolved?: undefined; readonly problem: string }
  );

/** The profiles in settings and in platformio.ini files. An untrusted workspace contributes none. */
export class ProfileStore {
  /** The host fires it when a source may have changed. */
  readonly changed = new Emitter();
  readonly onDidChange = this.changed.event;
  private readonly reported = new Map<string, string>();
  private loadedReader: Promise<ProfileReader> | undefined;

  constructor(
    private readonly host: Host,
    private readonly loadParts: () => Promise<ProfilePart[]>,
  ) {}

  reader(): Promise<ProfileReader> {
    const load = async () => new (await loadProfiles()).ProfileReader(await this.loadParts());
    return (this.loadedReader ??= load());
  }

  /** Read afresh each time, since a file may have changed that the watcher misses. */
  async sources(): Promise<ProfileSources> {
    const { trusted, folders: places } = this.host.surroundings();
    const folders = trusted ? await Promise.all(places.map((place) => this.readFolder(place))) : [];
    const { user, workspace } = this.host.writtenProfiles();
    return { user, workspace: trusted ? workspace : undefined, folders };
  }

  async all(): Promise<StoredProfile[]> {
    const [{ collectProfiles }, reader] = await Promise.all([loadProfiles(), this.reader()]);
    return collectProfiles(await this.sources()).map((profile) => {
      try {
        return {
          ...profile,
          resolved: reader.resolve(profile.written, this.host.surroundings(profile.folder), profile.id),
        };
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
        : `Add one to "${PROFILES_SETTING}" in settings.`;
    const untrusted = this.host.surroundings().trusted
      ? ''
      : " The workspace's own profiles are ignored until you trust it.";
    throw new Error(`There is no profile "${name}". ${hint}${untrusted}`);
  }

  /** Each problem once, until it changes. */
  reportProblems(profiles: readonly StoredProfile[]): void {
    for (const { id, problem } of profiles) this.report(id, problem);
  }

  private report(subject: string, problem: string | undefined): void {
    if (problem === undefined) this.reported.delete(subject);
    else if (this.reported.get(subject) !== problem) {
      this.reported.set(subject, problem);
      this.host.notify(problem, 'warning');
    }
  }

  private async readFolder({ name, path }: { name: string; path: string }): Promise<FolderProfiles> {
    const { readPlatformioProject } = await loadProfiles();
    const { profiles, defaults, problems } = await readPlatformioProject(path);
    this.report(path, problems.length > 0 ? problems.join(' ') : undefined);
    const settings = this.host.writtenProfiles().folders[path];
    return { name, path, settings, platformio: profiles, defaultEnvs: defaults };
  }
}
