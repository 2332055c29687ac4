import { basename, isAbsolute, resolve } from 'node:path';
import { asFileName } from '../text/printable';
import { localTime } from '../text/stamps';
import { suggestion } from './values';

/** Where a profile is resolved. */
export interface Surroundings {
  readonly platform: NodeJS.Platform;
  readonly env: Readonly<Partial<Record<string, string>>>;
  readonly home: string;
  /** The profile's own workspace folder, or else the first. */
  readonly folder: string | undefined;
  readonly folders: readonly { readonly name: string; readonly path: string }[];
  readonly trusted: boolean;
}

export interface PathOptions {
  /** Variables that are left as they are, for whoever uses the path to fill in. */
  readonly later?: readonly string[];
}

const VARIABLES = ['workspaceFolder', 'workspaceFolderBasename', 'userHome', 'env:NAME', 'name', 'date', 'time'];

function workspaceFolder({ folder, folders, trusted }: Surroundings, name?: string): string {
  // Even a profile of the user's own must not run or write what an untrusted folder points it at.
  if (!trusted)
    throw new Error('It points into the workspace, which is not trusted. Trust the workspace, or give a full path.');
  const path = name === undefined ? folder : folders.find((candidate) => candidate.name === name)?.path;
  if (path !== undefined) return path;
  throw new Error(
    name === undefined ? 'It needs a workspace folder, and none is open.' : `The workspace has no folder "${name}".`,
  );
}

/** `keepUnknown` is for a program's arguments, where `${HOME}` may be meant for a shell. */
export function expandVariables(
  text: string,
  surroundings: Surroundings,
  profileName: string,
  { keepUnknown = false, later = [] }: PathOptions & { keepUnknown?: boolean } = {},
): string {
  const local = localTime(Date.now());
  return text.replace(/\$\{([^}:]*)(?::([^}]*))?\}/g, (whole, variable: string, argument: string | undefined) => {
    switch (variable) {
      case 'workspaceFolder':
        return workspaceFolder(surroundings, argument);
      case 'workspaceFolderBasename':
        return basename(workspaceFolder(surroundings, argument));
      case 'userHome':
        return surroundings.home;
      case 'env': {
        const value = surroundings.env[argument ?? ''];
        if (value === undefined) throw new Error(`The environment variable ${argument ?? ''} is not set.`);
        return value;
      }
      case 'name':
        return asFileName(profileName);
      case 'date':
        return local.slice(0, 10);
      case 'time':
        return local.slice(11, 19).replaceAll(':', '-');
      default:
        if (keepUnknown || later.includes(variable)) return whole;
        throw new Error(`${whole} is not a variable. ${suggestion(variable, [...VARIABLES, ...later])}`);
    }
  });
}

/** `~` is the home folder, and a relative path starts at the workspace folder. */
export function expandPath(
  text: string,
  surroundings: Surroundings,
  profileName: string,
  options?: PathOptions,
): string {
  const path = expandVariables(text.replace(/^~(?=$|[/\\])/, '${userHome}'), surroundings, profileName, options);
  if (isAbsolute(path)) return resolve(path);
  return resolve(surroundings.folder === undefined ? surroundings.home : workspaceFolder(surroundings), path);
}
