import { decodeBits, FLAG_WORDS, type FlagWord } from './bits';
import { DISABLED, LAYOUT, OXTABS } from './darwin';
import { quoted, SttyError } from './errors';
import { readSpeed } from './line';
import type { Termios, TermiosChange } from './termios';
import { characterNamed } from './vocabulary';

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
