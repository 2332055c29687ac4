import { decodeLinux, encodeLinux, LINUX_LACKS, type LinuxTermios } from '../../termios';
import type { PosixSystem } from '../posix/system';
import { inspectNode, isLocked } from './device-node';
import { findHolders, sessionMembers } from './processes';
import { watchOpens } from './watch-opens';

// The termios2 ioctls, not libc's tcsetattr: they take any rate, and libcs disagree on what a speed constant means.
const TCGETS2 = 0x802c542a;
const TCSETS2 = 0x402c542b;
const TIOCSERGETLSR = 0x5459;
const TIOCGICOUNT = 0x545d;

/** Byte offsets in struct termios2, the same on x64, arm64 and armhf. */
const AT = { iflag: 0, oflag: 4, cflag: 8, lflag: 12, line: 16, cc: 17, ispeed: 36, ospeed: 40, end: 44 };

function unpack(struct: Buffer): LinuxTermios {
  return {
    iflag: struct.readUInt32LE(AT.iflag),
    oflag: struct.readUInt32LE(AT.oflag),
    cflag: struct.readUInt32LE(AT.cflag),
    lflag: struct.readUInt32LE(AT.lflag),
    line: struct.readUInt8(AT.line),
    cc: [...struct.subarray(AT.cc, AT.ispeed)],
    ispeed: struct.readUInt32LE(AT.ispeed),
    ospeed: struct.readUInt32LE(AT.ospeed),
  };
}

function pack(termios: LinuxTermios): Buffer {
  const struct = Buffer.alloc(AT.end);
  for (const word of ['iflag', 'oflag', 'cflag', 'lflag', 'ispeed', 'ospeed'] as const) {
    struct.writeUInt32LE(termios[word], AT[word]);
  }
  struct.writeUInt8(termios.line, AT.line);
  struct.set(termios.cc.slice(0, AT.ispeed - AT.cc), AT.cc);
  return struct;
}

export const linux: PosixSystem = {
  requests: {
    TIOCNXCL: 0x540d,
    TIOCOUTQ: 0x5411,
    TIOCSWINSZ: 0x5414,
    TIOCMGET: 0x5415,
    TIOCMBIS: 0x5416,
    TIOCMBIC: 0x5417,
    TIOCMSET: 0x5418,
    TIOCSBRK: 0x5427,
    TIOCCBRK: 0x5428,
    TIOCSIG: 0x40045436,
  },
  actions: { TCIFLUSH: 0, TCOFLUSH: 1, TCIOFLUSH: 2, TCOOFF: 0, TCOON: 1, TCIOFF: 2, TCION: 3 },
  missingFields: Object.fromEntries(LINUX_LACKS.map((name) => [name, 'Linux has no such setting.'])),
  lockFileFolder: '/var/lock',
  advice: {
    examplePort: '/dev/ttyUSB0',
    getAccess: 'Ask its owner for access, or add a udev rule that grants it.',
    joinGroupCommand: (group) => `sudo usermod -aG ${group} $USER`,
  },

  readStruct: (descriptor) => descriptor.ioctlRead('read the attributes', TCGETS2, AT.end),
  writeStruct: (descriptor, struct) => descriptor.ioctl('set the attributes', TCSETS2, struct),
  decode: (struct) => decodeLinux(unpack(struct)),
  encode: (change, onto) => pack(encodeLinux(change, unpack(onto))),

  transmitterIsEmpty: (descriptor) =>
    descriptor.ioctlRead('read the line status', TIOCSERGETLSR, 4).then(
      (status) => (status.readInt32LE() & 1) !== 0,
      () => undefined,
    ),

  async readErrorTotals(descriptor) {
    const counters = await descriptor.ioctlRead('read the error counts', TIOCGICOUNT, 80);
    const at = (index: number) => counters.readInt32LE(4 * index);
    // The chip's overruns and the kernel buffer's both mean lost bytes.
    return { frame: at(6), overrun: at(7) + at(10), parity: at(8), break: at(9) };
  },

  inspectNode,
  isLocked,
  findHolders,
  sessionMembers,
  watchOpens,
};
