import { overlay } from './overlay';

export interface FolderProfiles {
  readonly name: string;
  readonly path: string;
  /** The value of `serialTty.profiles` in this folder of a multi-root workspace. */
  readonly settings: unknown;
  readonly platformio: Readonly<Record<string, unknown>>;
}

export interface WrittenProfile {
  /** Unique in the workspace. */
  readonly id: string;
  /** The name it was written under, which two folders may share. */
  readonly key: string;
  readonly origin: 'user' | 'workspace' | 'folder' | 'platformio.ini';
  readonly folder: string | undefined;
  readonly written: unknown;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const entriesOf = (value: unknown) => (isObject(value) ? Object.entries(value) : []);
const onTopOf = (base: unknown, top: unknown) => (isObject(base) && isObject(top) ? overlay(base, top) : top);

/** One name at several levels is one profile: platformio.ini, then user, workspace and folder, field by field. */
export function collectProfiles(
  user: unknown,
  workspace: unknown,
  folders: readonly FolderProfiles[],
): WrittenProfile[] {
  const shared = new Map<string, Pick<WrittenProfile, 'origin' | 'written'>>();
  for (const [key, written] of entriesOf(user)) shared.set(key, { origin: 'user', written });
  for (const [key, written] of entriesOf(workspace)) {
    shared.set(key, { origin: 'workspace', written: onTopOf(shared.get(key)?.written, written) });
  }

  const inFolders = folders.flatMap((folder) => {
    const own = new Map<string, Pick<WrittenProfile, 'origin' | 'written'>>();
    for (const [key, written] of entriesOf(folder.platformio)) {
      own.set(key, { origin: 'platformio.ini', written: onTopOf(written, shared.get(key)?.written ?? {}) });
    }
    for (const [key, written] of entriesOf(folder.settings)) {
      own.set(key, { origin: 'folder', written: onTopOf((own.get(key) ?? shared.get(key))?.written, written) });
    }
    return [...own].map(([key, profile]) => ({ ...profile, key, folder }));
  });

  const foldersWith = (key: string) => inFolders.filter((profile) => profile.key === key).length;
  return [
    ...[...shared]
      .filter(([key]) => foldersWith(key) === 0)
      .map(([key, profile]) => ({ ...profile, id: key, key, folder: folders[0]?.path })),
    ...inFolders.map(({ folder, ...profile }) => ({
      ...profile,
      id: foldersWith(profile.key) > 1 ? `${profile.key} (${folder.name})` : profile.key,
      folder: folder.path,
    })),
  ].sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
}
