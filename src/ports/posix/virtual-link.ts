import { lstat, mkdir, readlink, rm, symlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, errorMessage, PortError } from '../errors';
import { isRunning } from './lock-files';

export interface LinkStamp {
  /** Tells this very link from any made later under the same name. */
  readonly link: string | undefined;
  /** The process that made it. */
  readonly pid: number;
}

/** Remembers the links we made, so that one left by a crash can be told from somebody else's. */
export interface LinkRegister {
  stampOf(path: string): LinkStamp | undefined;
  record(path: string, stamp: LinkStamp | undefined): Promise<void>;
}

async function describeLink(path: string): Promise<string | undefined> {
  try {
    const [{ ino, ctimeMs }, target] = await Promise.all([lstat(path), readlink(path)]);
    return `${ino} ${ctimeMs} ${target}`;
  } catch {
    return undefined;
  }
}

/** Returns how to remove it again. */
export async function makeLink(path: string, target: string, register: LinkRegister): Promise<() => Promise<void>> {
  const earlier = register.stampOf(path);
  const isOurs = earlier?.link !== undefined && earlier.link === (await describeLink(path));
  if (isOurs && isRunning(earlier.pid)) {
    throw new PortError(
      `${path} is the virtual port of another session (pid ${earlier.pid}). Disconnect that one first.`,
      'EBUSY',
    );
  }
  try {
    await mkdir(dirname(path), { recursive: true });
    if (isOurs) await rm(path, { force: true });
    await symlink(target, path);
  } catch (error) {
    const taken = 'something else has that name. Choose another, or remove it yourself.';
    throw new PortError(
      `Cannot create the virtual port ${path}: ${errorCode(error) === 'EEXIST' ? taken : errorMessage(error)}`,
    );
  }
  const link = await describeLink(path);
  // The register only serves after a crash, so the port does not depend on it. VS Code refuses to store at shutdown.
  const record = (stamp?: LinkStamp) => void register.record(path, stamp).catch(() => undefined);
  record({ link, pid: process.pid });

  return async () => {
    if (link === undefined || link !== (await describeLink(path))) return;
    await rm(path, { force: true }).catch(() => undefined);
    record();
  };
}
