import type { Stats } from 'node:fs';
import type { NodeFacts } from '../posix/system';
import { linkTargetName, readAttribute } from './sysfs';

const PTY_SLAVE_MAJORS = { first: 136, last: 143 };
/** Port types up to this one are the 8250 family, which divides its clock by a whole number. */
const LAST_8250_TYPE = 13;
const ACM_CAN_BREAK = 0x4;

function splitDeviceNumber(deviceNumber: number): [major: number, minor: number] {
  return [(deviceNumber >>> 8) & 0xfff, (deviceNumber & 0xff) | ((deviceNumber >>> 12) & 0xfff00)];
}

export async function isLocked(node: Stats): Promise<boolean> {
  const filesystem = splitDeviceNumber(node.dev).map((part) => part.toString(16).padStart(2, '0'));
  const locks = (await readAttribute('/proc', 'locks')) ?? '';
  return locks
    .split('\n')
    .some((lock) => lock.includes('FLOCK') && lock.includes(` ${filesystem.join(':')}:${node.ino} `));
}

export async function inspectNode(node: Stats): Promise<NodeFacts> {
  const [major, minor] = splitDeviceNumber(node.rdev);
  if (major >= PTY_SLAVE_MAJORS.first && major <= PTY_SLAVE_MAJORS.last) return { isTerminal: true, isPty: true };

  const folder = `/sys/dev/char/${major}:${minor}`;
  const subsystem = await linkTargetName(folder, 'subsystem');
  const acmAbilities = await readAttribute(folder, 'device/bmCapabilities');
  const isAdapter = (await linkTargetName(folder, 'device/subsystem')) === 'usb-serial';
  const cannotBreak = acmAbilities !== undefined && !(Number(acmAbilities) & ACM_CAN_BREAK);
  return {
    // A sandbox may hide sysfs. Then only opening can tell.
    isTerminal: subsystem === undefined || subsystem === 'tty',
    isPty: false,
    usbKind: isAdapter ? 'adapter' : acmAbilities === undefined ? undefined : 'acm',
    cannotBreak: cannotBreak ? 'This USB device says that it cannot send a break.' : undefined,
    realSpeed: (claimed) => uartSpeed(folder, claimed),
  };
}

/** An 8250 reports back the rate it was asked for, but runs at the nearest that its divisor gives. */
async function uartSpeed(folder: string, claimed: number): Promise<number | undefined> {
  const type = Number(await readAttribute(folder, 'type'));
  // Read each time: some drivers retune the clock for each rate.
  const baseRate = Number(await readAttribute(folder, 'uartclk')) / 16;
  if (!(type <= LAST_8250_TYPE && baseRate > 0 && claimed > 0)) return undefined;
  return Math.round(baseRate / Math.max(1, Math.round(baseRate / claimed)));
}
