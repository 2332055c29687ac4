import { openDemoPort } from './demo/demo-port';
import { PortError } from './errors';
import { listLinuxPorts } from './linux/discovery';
import { linux } from './linux/system';
import type { Port, PortInfo } from './port';
import { openTerminal } from './posix/open-device';
import { PosixPort } from './posix/posix-port';
import { openProgramPort } from './posix/program-port';
import type { PosixSystem } from './posix/system';
import type { LinkRegister } from './posix/virtual-link';
import { openVirtualPort } from './posix/virtual-port';
import type { Program } from './program';

function currentSystem(): PosixSystem {
  if (process.platform === 'linux') return linux;
  throw new PortError(`Serial TTY opens ports on Linux only, and this is ${process.platform}.`);
}

export async function openDevice(path: string): Promise<Port> {
  return new PosixPort(await openTerminal(currentSystem(), path));
}

export async function openDemo(): Promise<Port> {
  return openDemoPort(currentSystem());
}

export async function openProgram(program: Program): Promise<Port> {
  return openProgramPort(currentSystem(), program);
}

export async function openVirtual(path: string, register: LinkRegister): Promise<Port> {
  return openVirtualPort(currentSystem(), path, register);
}

/** USB devices first, since they are nearly always what is wanted. */
export async function listPorts(): Promise<PortInfo[]> {
  const ports = await listLinuxPorts();
  return ports.sort((a, b) => Number(!a.usb) - Number(!b.usb) || a.path.localeCompare(b.path, 'en', { numeric: true }));
}
