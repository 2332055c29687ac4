import { FLAG_WORDS } from './bits';
import { quoted, SttyError } from './errors';
import { decodeClassic, encodeLinux, LINUX_SLOTS, type LinuxTermios } from './linux';
import type { Termios, TermiosChange } from './termios';

/** glibc and musl both make `c_cc` this long, and `stty -g` prints all of it. */
const SAVED_SLOTS = 32;

const BLANK: LinuxTermios = {
  iflag: 0,
  oflag: 0,
  cflag: 0,
  lflag: 0,
  line: 0,
  cc: new Array<number>(SAVED_SLOTS).fill(0),
  ispeed: 0,
  ospeed: 0,
};

/** As Linux `stty -g` prints it. That form has no room for a custom speed, or for what Linux lacks. */
export function toSaved(termios: Termios): string {
  const raw = encodeLinux(termios, BLANK);
  return [...FLAG_WORDS.map((word) => raw[word]), ...raw.cc].map((value) => value.toString(16)).join(':');
}

export function looksSaved(word: string): boolean {
  return /^[\da-f]+:/i.test(word);
}

export function notWholeSaved(word: string): SttyError {
  return new SttyError(`${quoted(word)} is not a whole "stty -g" string. Copy it again, on one line.`, word);
}

export function parseSaved(word: string): TermiosChange {
  const parts = word.split(':');
  const valid = (part: string, index: number) =>
    /^[\da-f]{1,8}$/i.test(part) && (index < FLAG_WORDS.length || parseInt(part, 16) <= 0xff);
  const [iflag = 0, oflag = 0, cflag = 0, lflag = 0, ...cc] = parts.map((part) => parseInt(part, 16));
  if (!parts.every(valid) || cc.length < LINUX_SLOTS.length || cc.length > SAVED_SLOTS) {
    throw notWholeSaved(word);
  }
  return decodeClassic({ iflag, oflag, cflag, lflag, cc });
}
