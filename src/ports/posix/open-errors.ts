import type { Stats } from 'node:fs';
import { lstat, readFile, realpath, stat } from 'node:fs/promises';
import { errorCode, errorMessage, PortError } from '../errors';
import type { PosixSystem, ProcessName } from './system';

const GROUP_READ_WRITE = 0o060;

export function notTerminalError({ advice }: PosixSystem, path: string, node: Stats): PortError {
  const kind = node.isDirectory() ? 'a folder' : node.isFile() ? 'an ordinary file' : 'another kind of device or file';
  return new PortError(
    `${path} is not a terminal device: it is ${kind}. Choose a serial port such as ${advice.examplePort}, or a pty.`,
  );
}

export function busyError(path: string, holders: readonly ProcessName[]): PortError {
  const others = holders.filter(({ pid }) => pid !== process.pid);
  if (others.length === 0 && holders.length > 0) {
    const holder = `another pane or extension in this window (pid ${process.pid})`;
    return new PortError(`${path} is busy: it is in use by ${holder}. Disconnect that one first.`, 'EBUSY');
  }
  const who = others.map(({ name, pid }) => `${name} (pid ${pid})`).join(', ') || 'a program we cannot see';
  return new PortError(`${path} is busy: it is in use by ${who}. Close the port there, then try again.`, 'EBUSY');
}

/** Turns an errno from opening or locking into its cause and remedy. */
export async function explainOpenFailure(system: PosixSystem, path: string, error: unknown): Promise<PortError> {
  const code = errorCode(error);
  switch (code) {
    case 'ENOENT':
    case 'ENOTDIR': {
      const isLink = (await lstat(path).catch(() => undefined))?.isSymbolicLink();
      const cause = isLink ? 'is a link to a device that does not exist' : 'does not exist';
      return new PortError(`${path} ${cause}. Check the path and the cable, or pick a listed port.`, 'ENOENT');
    }
    case 'EACCES':
    case 'EPERM':
      return new PortError(`Permission denied for ${path}. ${await permissionRemedy(system, path)}`, code);
    case 'EBUSY':
    case 'EAGAIN':
      return busyError(path, await system.findHolders(await realpath(path).catch(() => path)));
    case 'EIO':
    case 'ENXIO':
    case 'ENODEV':
      return new PortError(`No working device is behind ${path} (${code}). Replug it, or pick a listed port.`, code);
    default:
      return new PortError(`Cannot open ${path}: ${errorMessage(error)}`, code);
  }
}

async function permissionRemedy({ advice }: PosixSystem, path: string): Promise<string> {
  const node = await stat(path).catch(() => undefined);
  if (!node) return 'You may not enter a folder on the way to it.';
  const group = await groupName(node.gid);
  if ((node.mode & GROUP_READ_WRITE) !== GROUP_READ_WRITE || node.gid === 0) {
    const mode = (node.mode & 0o777).toString(8);
    return `It has mode ${mode} and the group "${group}". ${advice.getAccess}`;
  }
  if (process.getgroups?.().includes(node.gid)) {
    return `You are in its group "${group}", so a sandbox or container forbids it. Give that access to the device.`;
  }
  return `It belongs to the group "${group}". Run "${advice.joinGroupCommand(group)}", then log out and in again.`;
}

async function groupName(gid: number): Promise<string> {
  const entries = (await readFile('/etc/group', 'utf8').catch(() => '')).split('\n').map((line) => line.split(':'));
  return entries.find((entry) => entry[2] === String(gid))?.[0] ?? String(gid);
}
