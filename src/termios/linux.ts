import { decodeBits, encodeBits, replaceBits, type BitLayout } from './bits';
import { PTY_DEFAULTS } from './presets';
import { DARWIN_FLAGS, withChange, type FieldName, type Termios, type TermiosChange } from './termios';

/** The kernel's struct termios2, with the bit values of x86, Arm and RISC-V. The flag words are unsigned. */
export interface LinuxTermios {
  readonly iflag: number;
  readonly oflag: number;
  readonly cflag: number;
  readonly lflag: number;
  readonly line: number;
  readonly cc: readonly number[];
  readonly ispeed: number;
  readonly ospeed: number;
}

/** Fields for which Linux has no place. They decode as disabled, and are not encoded. */
export const LINUX_LACKS: readonly FieldName[] = ['status', 'dsusp', ...DARWIN_FLAGS];

// prettier-ignore
const LAYOUT: BitLayout = {
  iflag: {
    ignbrk: 0x1, brkint: 0x2, ignpar: 0x4, parmrk: 0x8, inpck: 0x10, istrip: 0x20, inlcr: 0x40, igncr: 0x80,
    icrnl: 0x100, iuclc: 0x200, ixon: 0x400, ixany: 0x800, ixoff: 0x1000, imaxbel: 0x2000, iutf8: 0x4000,
  },
  oflag: {
    opost: 0x1, olcuc: 0x2, onlcr: 0x4, ocrnl: 0x8, onocr: 0x10, onlret: 0x20, ofill: 0x40, ofdel: 0x80,
    nldly: 0x100, crdly: 0x600, tabdly: 0x1800, bsdly: 0x2000, vtdly: 0x4000, ffdly: 0x8000,
  },
  cflag: {
    csize: 0x30, cstopb: 0x40, cread: 0x80, parenb: 0x100, parodd: 0x200, hupcl: 0x400, clocal: 0x800,
    cmspar: 0x4000_0000, crtscts: 0x8000_0000,
  },
  lflag: {
    isig: 0x1, icanon: 0x2, xcase: 0x4, echo: 0x8, echoe: 0x10, echok: 0x20, echonl: 0x40, noflsh: 0x80,
    tostop: 0x100, echoctl: 0x200, echoprt: 0x400, echoke: 0x800, flusho: 0x1000, pendin: 0x4000, iexten: 0x8000,
    extproc: 0x1_0000,
  },
};

/** The slots of `c_cc`, in order. */
// prettier-ignore
export const LINUX_SLOTS = [
  'intr', 'quit', 'erase', 'kill', 'eof', 'time', 'min', 'swtch', 'start', 'stop', 'susp', 'eol', 'rprnt', 'discard',
  'werase', 'lnext', 'eol2',
] as const;

const CBAUD = 0x100f;
const BOTHER = 0x1000;
const IBSHIFT = 16;

const LOW_SPEEDS = [0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400];
const HIGH_SPEEDS = [
  57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000, 2500000, 3000000, 3500000,
  4000000,
];
const CODE_OF_SPEED = new Map([
  ...LOW_SPEEDS.map((speed, index) => [speed, index] as const),
  ...HIGH_SPEEDS.map((speed, index) => [speed, BOTHER + 1 + index] as const),
]);
const SPEED_OF_CODE = new Map([...CODE_OF_SPEED].map(([speed, code]) => [code, speed]));

/** Whether Linux has a `B` constant for this speed. */
export function isClassicSpeed(speed: number): boolean {
  return CODE_OF_SPEED.has(speed);
}

/** The fields held outside the two speed numbers, which is all that `stty -g` saves. A custom speed is left out. */
export function decodeClassic(raw: Omit<LinuxTermios, 'line' | 'ispeed' | 'ospeed'>): TermiosChange {
  const slots = LINUX_SLOTS.map((name, index) => {
    const byte = raw.cc[index] ?? 0;
    return [name, byte === 0 && name !== 'min' && name !== 'time' ? null : byte] as const;
  });
  const ispeed = SPEED_OF_CODE.get((raw.cflag >>> IBSHIFT) & CBAUD);
  const ospeed = SPEED_OF_CODE.get(raw.cflag & CBAUD);
  return {
    ...decodeBits(LAYOUT, raw),
    ...Object.fromEntries(slots),
    ...(ispeed !== undefined && { ispeed }),
    ...(ospeed !== undefined && { ospeed }),
  };
}

/** As in the kernel, a classic speed code outranks the speed number, which counts only under BOTHER. */
export function decodeLinux(raw: LinuxTermios): Termios {
  return withChange(PTY_DEFAULTS, { ispeed: raw.ispeed, ospeed: raw.ospeed, ...decodeClassic(raw) });
}

function withSpeedCode(cflag: number, shift: number, speed: number | undefined): number {
  if (speed === undefined) return cflag;
  return replaceBits(cflag, CBAUD << shift, (CODE_OF_SPEED.get(speed) ?? BOTHER) << shift);
}

/** Writes the named fields over `onto`. Every other bit, known or not, stays. */
export function encodeLinux(change: TermiosChange, onto: LinuxTermios): LinuxTermios {
  const words = encodeBits(LAYOUT, change, onto);
  const cc = [...onto.cc];
  LINUX_SLOTS.forEach((name, index) => {
    const value = change[name];
    if (value !== undefined) cc[index] = value ?? 0;
  });
  return {
    ...words,
    cflag: withSpeedCode(withSpeedCode(words.cflag, 0, change.ospeed), IBSHIFT, change.ispeed),
    line: onto.line,
    cc,
    ispeed: change.ispeed ?? onto.ispeed,
    ospeed: change.ospeed ?? onto.ospeed,
  };
}
