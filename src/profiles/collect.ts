import { overlay } from './overlay';

export interface FolderProfiles {
  readonly name: string;
  readonly path: string;
  /** The value of `serialTty.profiles` in this folder of a multi-root workspace. */
  readonly settings: unknown;
  readonly platformio: Readonly<Record<string, unknown>>;
  /** The environments that its `default_envs` names. */
  readonly defaultEnvs?: readonly string[];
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
  /** `spare` is an environment that neither its project's `default_envs` nor any setting names. */
  readonly rank: 'default' | 'plain' | 'spare';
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

function rankOf(key: string, levels: Levels, defaultEnvs: readonly string[] | undefined): WrittenProfile['rank'] {
  if (!defaultEnvs) return 'plain';
  if (defaultEnvs.includes(key)) return 'default';
  return LEVELS.some((level) => level !== 'platformio.ini' && levels[level] !== undefined) ? 'plain' : 'spare';
}

const BY_NAME = new Intl.Collator('en', { numeric: true });

/** One name at several levels is one profile. */
export function collectProfiles(sources: ProfileSources): WrittenProfile[] {
  const { user, workspace, folders } = sources;
  const inFolders = folders.flatMap((folder) =>
    [...new Set([...keysOf(folder.platformio), ...keysOf(folder.settings)])].map((key) => ({ key, folder })),
  );
  const counts = new Map<string, number>();
  const foldersWith = (key: string) => counts.get(key) ?? 0;
  for (const { key } of inFolders) counts.set(key, foldersWith(key) + 1);
  const shared = [...new Set([...keysOf(user), ...keysOf(workspace)])].filter((key) => foldersWith(key) === 0);

  return [...shared.map((key) => ({ key, folder: folders.at(0) })), ...inFolders]
    .map(({ key, folder }): WrittenProfile => {
      const levels = levelsOf(key, sources, folder);
      const origins = ['folder', 'platformio.ini', 'workspace'] as const;
      return {
        id: foldersWith(key) > 1 ? `${key} (${folder?.name ?? ''})` : key,
        key,
        origin: origins.find((level) => levels[level] !== undefined) ?? 'user',
        rank: rankOf(key, levels, folder?.defaultEnvs),
        folder: folder?.path,
        levels,
        written: mergeLevels(levels),
      };
    })
    .sort((a, b) => BY_NAME.compare(a.id, b.id));
}
