import { DARWIN_LACKS, decodeDarwin, encodeDarwin } from '../../termios';
import { systemCallError } from '../errors';
import type { PosixSystem } from '../posix/system';
import { readStruct, writeStruct } from './attributes';
import { factsFromName } from './device-node';
import { findHolders, sessionMembers } from './processes';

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
  exitHangsUp: true,
  // The kernel sends them only under IXOFF, a flag that serial drivers take away from it.
  tcflowSendsNothing: true,
  driversHideOutput: true,
  speedZeroKeepsLines: true,
  lockFileFolder: '/var/spool/uucp',
  advice: {
    examplePort: '/dev/cu.usbserial-0001',
    getAccess: 'Ask its owner for access.',
    joinGroupCommand: (group) => `sudo dseditgroup -o edit -a $USER -t user ${group}`,
  },

  readStruct,
  writeStruct,
  decode: decodeDarwin,
  encode: (change, onto) => Buffer.from(encodeDarwin(change, onto)),

  // macOS has no request for either.
  transmitterIsEmpty: () => Promise.resolve(undefined),
  readErrorTotals: () => Promise.reject(systemCallError('read the error counts', 'ENOTTY')),

  inspectNode: (_node, realPath) => Promise.resolve(factsFromName(realPath)),
  isLocked: () => Promise.resolve(false),
  findHolders,
  sessionMembers,
  // macOS does not report opens.
  watchOpens: () => () => Promise.resolve(),
};
