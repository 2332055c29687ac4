import { decodeBits, encodeBits, FLAG_WORDS, replaceBits, type BitLayout } from './bits';
import { PTY_DEFAULTS } from './presets';
import { withChange, type FieldName, type Termios, type TermiosChange } from './termios';

/** From xnu's bsd/sys/termios.h. NLDLY has a second bit there, for two values that Linux lacks. */
// prettier-ignore
export const LAYOUT: BitLayout = {
  iflag: {
    ignbrk: 0x1, brkint: 0x2, ignpar: 0x4, parmrk: 0x8, inpck: 0x10, istrip: 0x20, inlcr: 0x40, igncr: 0x80,
    icrnl: 0x100, ixon: 0x200, ixoff: 0x400, ixany: 0x800, imaxbel: 0x2000, iutf8: 0x4000,
  },
  oflag: {
    opost: 0x1, onlcr: 0x2, onoeot: 0x8, ocrnl: 0x10, onocr: 0x20, onlret: 0x40, ofill: 0x80, nldly: 0x100,
    tabdly: 0xc00, crdly: 0x3000, ffdly: 0x4000, bsdly: 0x8000, vtdly: 0x1_0000, ofdel: 0x2_0000,
  },
  cflag: {
    csize: 0x300, cstopb: 0x400, cread: 0x800, parenb: 0x1000, parodd: 0x2000, hupcl: 0x4000, clocal: 0x8000,
    crtscts: 0x3_0000, dtrflow: 0x4_0000, dsrflow: 0x8_0000, mdmbuf: 0x10_0000,
  },
  lflag: {
    echoke: 0x1, echoe: 0x2, echok: 0x4, echo: 0x8, echonl: 0x10, echoprt: 0x20, echoctl: 0x40, isig: 0x80,
    icanon: 0x100, altwerase: 0x200, iexten: 0x400, extproc: 0x800, tostop: 0x40_0000, flusho: 0x80_0000,
    nokerninfo: 0x200_0000, pendin: 0x2000_0000, noflsh: 0x8000_0000,
  },
};

export const OXTABS = 0x4;
export const DISABLED = 0xff;

export const DARWIN_LACKS: readonly FieldName[] = ['cmspar', 'iuclc', 'olcuc', 'xcase', 'swtch'];
export const DARWIN_TERMIOS_BYTES = 72;

/** Byte offsets. Flag words and speeds are 64 bits wide, and only their low halves are used. */
const AT = { iflag: 0, oflag: 8, cflag: 16, lflag: 24, cc: 32, ispeed: 56, ospeed: 64 };
// prettier-ignore
const SLOTS = [
  ['eof', 0], ['eol', 1], ['eol2', 2], ['erase', 3], ['werase', 4], ['kill', 5], ['rprnt', 6], ['intr', 8], ['quit', 9],
  ['susp', 10], ['dsusp', 11], ['start', 12], ['stop', 13], ['lnext', 14], ['discard', 15], ['min', 16], ['time', 17],
  ['status', 18],
] as const;

const viewOf = (struct: Uint8Array) => new DataView(struct.buffer, struct.byteOffset, struct.length);

function numbersIn(view: DataView) {
  const at = (name: keyof typeof AT) => view.getUint32(AT[name], true);
  const words = { iflag: at('iflag'), oflag: at('oflag'), cflag: at('cflag'), lflag: at('lflag') };
  return { words, ispeed: at('ispeed'), ospeed: at('ospeed') };
}

export function decodeDarwin(struct: Uint8Array): Termios {
  const view = viewOf(struct);
  const { words, ispeed, ospeed } = numbersIn(view);
  const slots = SLOTS.map(([name, index]) => {
    const byte = view.getUint8(AT.cc + index);
    return [name, byte === DISABLED && name !== 'min' && name !== 'time' ? null : byte] as const;
  });
  return withChange(PTY_DEFAULTS, {
    ...decodeBits(LAYOUT, words),
    ...Object.fromEntries(slots),
    ...((words.oflag & OXTABS) !== 0 && { tabdly: 3 }),
    ispeed: ispeed === ospeed ? 0 : ispeed,
    ospeed,
  });
}

/** Writes the named fields over a copy of `onto`. Every other bit, known or not, stays. */
export function encodeDarwin(change: TermiosChange, onto: Uint8Array): Uint8Array {
  const struct = Uint8Array.from(onto);
  const view = viewOf(struct);
  const before = numbersIn(view);
  // TAB3 is a bit of its own, apart from the two that hold TAB1 and TAB2.
  const expandsTabs = change.tabdly === 3;
  const words = encodeBits(LAYOUT, expandsTabs ? { ...change, tabdly: 0 } : change, before.words);
  if (change.tabdly !== undefined) words.oflag = replaceBits(words.oflag, OXTABS, expandsTabs ? OXTABS : 0);
  for (const word of FLAG_WORDS) view.setUint32(AT[word], words[word], true);
  for (const [name, index] of SLOTS) {
    const value = change[name];
    if (value !== undefined) view.setUint8(AT.cc + index, value ?? DISABLED);
  }
  const ospeed = change.ospeed ?? before.ospeed;
  const ispeed = change.ispeed ?? (before.ispeed === before.ospeed ? 0 : before.ispeed);
  view.setUint32(AT.ispeed, ispeed === 0 ? ospeed : ispeed, true);
  view.setUint32(AT.ospeed, ospeed, true);
  return struct;
}
