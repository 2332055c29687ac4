import { stat } from 'node:fs/promises';
import { DARWIN_LACKS, DARWIN_TERMIOS_BYTES, decodeDarwin, encodeDarwin } from '../../termios';
import { errorCode, systemCallError } from '../errors';
import type { Descriptor } from '../posix/descriptor';
import type { PosixSystem } from '../posix/system';
import { findHolders, sessionMembers } from './processes';

const TIOCGETA = 0x40487413;
const TIOCSETA = 0x80487414;
const IOSSIOSPEED = 0x80085402;
const STAND_IN_SPEED = 9600;

const readStruct = (descriptor: Descriptor) =>
  descriptor.ioctlRead('read the attributes', TIOCGETA, DARWIN_TERMIOS_BYTES);

/** A serial driver rejects a whole set that holds a custom rate. So a standard rate goes first, then the real one. */
async function setWithAnySpeed(descriptor: Descriptor, struct: Uint8Array): Promise<void> {
  try {
    await descriptor.ioctl('set the attributes', TIOCSETA, struct);
  } catch (error) {
    if (errorCode(error) !== 'EINVAL') throw error;
    await descriptor.ioctl('set the attributes', TIOCSETA, encodeDarwin({ ispeed: 0, ospeed: STAND_IN_SPEED }, struct));
    const speed = BigUint64Array.of(BigInt(decodeDarwin(struct).ospeed));
    await descriptor.ioctl('set the speed', IOSSIOSPEED, new Uint8Array(speed.buffer));
  }
}

async function writeStruct(descriptor: Descriptor, struct: Buffer): Promise<void> {
  const before = await readStruct(descriptor);
  try {
    await setWithAnySpeed(descriptor, struct);
  } catch (error) {
    // A refused rate must not leave the port at the stand-in.
    await setWithAnySpeed(descriptor, before).catch(() => undefined);
    throw error;
  }
}

export const darwin: PosixSystem = {
  requests: {
    TIOCNXCL: 0x2000740e,
    TIOCOUTQ: 0x40047473,
    TIOCSWINSZ: 0x80087467,
    TIOCMGET: 0x4004746a,
    TIOCMBIS: 0x8004746c,
    TIOCMBIC: 0x8004746b,
    TIOCMSET: 0x8004746d,
    TIOCSBRK: 0x2000747b,
    TIOCCBRK: 0x2000747a,
    TIOCSIG: 0x2000745f,
  },
  actions: { TCIFLUSH: 1, TCOFLUSH: 2, TCIOFLUSH: 3, TCOOFF: 1, TCOON: 2, TCIOFF: 3, TCION: 4 },
  missingFields: Object.fromEntries(DARWIN_LACKS.map((name) => [name, 'macOS has no such setting.'])),
  masterSharesTerminal: true,

  readStruct,
  writeStruct,
  decode: decodeDarwin,
  encode: (change, onto) => Buffer.from(encodeDarwin(change, onto)),

  // macOS has no request for either.
  transmitterIsEmpty: () => Promise.resolve(undefined),
  readErrorTotals: () => Promise.reject(systemCallError('read the error counts', 'ENOTTY')),

  async inspectNode(node) {
    // Major numbers are handed out at boot, so a pty is known by the name that its minor number gives it.
    const pty = await stat(`/dev/ttys${String(node.rdev & 0xff_ffff).padStart(3, '0')}`).catch(() => undefined);
    return { isTerminal: true, isPty: pty?.rdev === node.rdev };
  },
  isLocked: () => Promise.resolve(false),
  findHolders,
  sessionMembers,
  // macOS does not report opens.
  watchOpens: () => () => undefined,
};
