import { overlay } from './overlay';

export interface FolderProfiles {
  readonly name: string;
  readonly path: string;
  /** The value of `serialTty.profiles` in this folder of a multi-root workspace. */
  readonly settings: unknown;
  readonly platformio: Readonly<Record<string, unknown>>;
}

/** Everywhere that profiles are written. */
export interface ProfileSources {
  readonly user: unknown;
  readonly workspace: unknown;
  readonly folders: readonly FolderProfiles[];
}

/** The lowest first. */
export const LEVELS = ['platformio.ini', 'user', 'workspace', 'folder'] as const;
export type Level = (typeof LEVELS)[number];
/** What each level says of one profile. */
export type Levels = Readonly<Partial<Record<Level, unknown>>>;

export interface WrittenProfile {
  /** Unique in the workspace. */
  readonly id: string;
  /** The name it was written under, which two folders may share. */
  readonly key: string;
  readonly origin: Level;
  readonly folder: string | undefined;
  readonly levels: Levels;
  /** Its levels, merged. */
  readonly written: unknown;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const keysOf = (value: unknown) => (isObject(value) ? Object.keys(value) : []);
const entryOf = (value: unknown, key: string) =>
  isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;

export function levelsOf(key: string, { user, workspace }: ProfileSources, folder: FolderProfiles | undefined): Levels {
  return {
    'platformio.ini': entryOf(folder?.platformio, key),
    user: entryOf(user, key),
    workspace: entryOf(workspace, key),
    folder: entryOf(folder?.settings, key),
  };
}

/** Field by field. A level that is not an object replaces those below, so that it is reported. */
export function mergeLevels(levels: Levels, which: readonly Level[] = LEVELS): unknown {
  const onTopOf = (base: unknown, top: unknown) => (isObject(base) && isObject(top) ? overlay(base, top) : top);
  return which
    .map((level) => levels[level])
    .reduce((base, top) => (top === undefined ? base : onTopOf(base, top)), undefined);
}

/** One name at several levels is one profile. */
export function collectProfiles(sources: ProfileSources): WrittenProfile[] {
  const { user, workspace, folders } = sources;
  const inFolders = folders.flatMap((folder) =>
    [...new Set([...keysOf(folder.platformio), ...keysOf(folder.settings)])].map((key) => ({ key, folder })),
  );
  const foldersWith = (key: string) => inFolders.filter((profile) => profile.key === key).length;
  const shared = [...new Set([...keysOf(user), ...keysOf(workspace)])].filter((key) => foldersWith(key) === 0);

  return [...shared.map((key) => ({ key, folder: folders.at(0) })), ...inFolders]
    .map(({ key, folder }): WrittenProfile => {
      const levels = levelsOf(key, sources, folder);
      const origins = ['folder', 'platformio.ini', 'workspace'] as const;
      return {
        id: foldersWith(key) > 1 ? `${key} (${folder?.name ?? ''})` : key,
        key,
        origin: origins.find((level) => levels[level] !== undefined) ?? 'user',
        folder: folder?.path,
        levels,
        written: mergeLevels(levels),
      };
    })
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
}
