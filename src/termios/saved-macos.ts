import { decodeBits, FLAG_WORDS, type BitLayout, type FlagWord } from './bits';
import { quoted, SttyError } from './errors';
import { readSpeed } from './line';
import type { Termios, TermiosChange } from './termios';
import { characterNamed } from './vocabulary';

/** From xnu's bsd/sys/termios.h. NLDLY has a second bit there, for two values that Linux lacks. */
// prettier-ignore
const LAYOUT: BitLayout = {
  iflag: {
    ignbrk: 0x1, brkint: 0x2, ignpar: 0x4, parmrk: 0x8, inpck: 0x10, istrip: 0x20, inlcr: 0x40, igncr: 0x80,
    icrnl: 0x100, ixon: 0x200, ixoff: 0x400, ixany: 0x800, imaxbel: 0x2000, iutf8: 0x4000,
  },
  oflag: {
    opost: 0x1, onlcr: 0x2, ocrnl: 0x10, onocr: 0x20, onlret: 0x40, ofill: 0x80, nldly: 0x100, tabdly: 0xc00,
    crdly: 0x3000, ffdly: 0x4000, bsdly: 0x8000, vtdly: 0x1_0000, ofdel: 0x2_0000,
  },
  cflag: {
    csize: 0x300, cstopb: 0x400, cread: 0x800, parenb: 0x1000, parodd: 0x2000, hupcl: 0x4000, clocal: 0x8000,
    crtscts: 0x3_0000,
  },
  lflag: {
    echoke: 0x1, echoe: 0x2, echok: 0x4, echo: 0x8, echonl: 0x10, echoprt: 0x20, echoctl: 0x40, isig: 0x80,
    icanon: 0x100, iexten: 0x400, extproc: 0x800, tostop: 0x40_0000, flusho: 0x80_0000, pendin: 0x2000_0000,
    noflsh: 0x8000_0000,
  },
};

const OXTABS = 0x4;
const DISABLED = 0xff;

export function looksSavedOnMacos(word: string): boolean {
  return word.startsWith('gfmt1:');
}

function decodeFlagWord(word: FlagWord, bits: number): TermiosChange {
  const words = { iflag: bits, oflag: bits, cflag: bits, lflag: bits };
  const flags = decodeBits({ iflag: {}, oflag: {}, cflag: {}, lflag: {}, [word]: LAYOUT[word] }, words);
  return word === 'oflag' && bits & OXTABS ? { ...flags, tabdly: 3 } : flags;
}

function decodePart(part: string): TermiosChange | undefined {
  const [, name = '', digits = ''] = /^(\w+)=([\da-f]{1,10})$/i.exec(part) ?? [];
  if (name === 'ispeed' || name === 'ospeed') {
    const speed = readSpeed(digits);
    return speed === undefined ? undefined : { [name]: speed };
  }
  const value = parseInt(digits, 16);
  const word = FLAG_WORDS.find((known) => known === name);
  if (word) return decodeFlagWord(word, value);
  if (value > 0xff) return undefined;
  if (name === 'min' || name === 'time') return { [name]: value };
  const character = characterNamed(name);
  return character && { [character]: value === DISABLED || value === 0 ? null : value };
}

/** Reads what `stty -g` prints on macOS: `gfmt1:cflag=4b00:…`, all in hexadecimal but for the speeds. */
export function parseSavedOnMacos(word: string): TermiosChange {
  const change: { -readonly [Name in keyof Termios]?: Termios[Name] } = {};
  for (const part of word.split(':').slice(1)) {
    const fields = decodePart(part);
    if (!fields) throw new SttyError(`${quoted(part)} does not belong in a macOS "stty -g" string.`, part);
    Object.assign(change, fields);
  }
  // macOS always prints both speeds, so equal ones mean one plain speed.
  if (change.ispeed !== undefined && change.ispeed === change.ospeed) change.ispeed = 0;
  return change;
}
