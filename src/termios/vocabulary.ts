import { FIELDS } from './fields';
import { DEFAULT_CHARACTERS, flagsSetTo } from './presets';
import {
  ALL_FLAGS,
  CHARACTERS,
  INPUT_FLAGS,
  NUMBERS,
  type CharacterName,
  type FlagName,
  type TermiosChange,
} from './termios';

const on = (...names: FlagName[]) => flagsSetTo(true, names);
const off = (...names: FlagName[]) => flagsSetTo(false, names);

const { intr, erase, kill } = DEFAULT_CHARACTERS;

const RAW = { ...off(...INPUT_FLAGS, 'opost', 'isig', 'icanon', 'xcase'), min: 1, time: 0 };
const COOKED = on('brkint', 'ignpar', 'istrip', 'icrnl', 'ixon', 'opost', 'isig', 'icanon');
const CRT = on('echoe', 'echoctl', 'echoke');
const EVEN_PARITY = { parenb: true, parodd: false, csize: 7 };
const NO_PARITY = { parenb: false, csize: 8 };
const UPPER_CASE: FlagName[] = ['xcase', 'iuclc', 'olcuc'];

const SANE: TermiosChange = {
  ...on('cread', 'brkint', 'icrnl', 'imaxbel', 'opost', 'onlcr', 'isig', 'icanon', 'iexten', 'echo', 'echok'),
  ...CRT,
  ...off('ignbrk', 'inlcr', 'igncr', 'ixoff', 'ixany', 'iutf8', 'ocrnl', 'onocr', 'onlret', 'ofill', 'ofdel'),
  ...off('echonl', 'noflsh', 'tostop', 'echoprt', 'extproc', 'flusho', ...UPPER_CASE),
  ...{ nldly: 0, crdly: 0, tabdly: 0, bsdly: 0, vtdly: 0, ffdly: 0 },
  ...DEFAULT_CHARACTERS,
};

/**
 * Words that set several fields. They follow what GNU stty does, which is not always what its help says:
 * `raw` clears `iutf8` too, and `cooked` leaves `eof` and `eol` alone.
 */
export const COMBINATIONS: ReadonlyMap<string, TermiosChange> = new Map(
  Object.entries<TermiosChange>({
    sane: SANE,
    raw: RAW,
    cooked: COOKED,
    evenp: EVEN_PARITY,
    oddp: { ...EVEN_PARITY, parodd: true },
    '-parity': NO_PARITY,
    pass8: { ...off('parenb', 'istrip'), csize: 8 },
    '-pass8': { ...on('parenb', 'istrip'), csize: 7 },
    litout: { ...off('parenb', 'istrip', 'opost'), csize: 8 },
    '-litout': { ...on('parenb', 'istrip', 'opost'), csize: 7 },
    nl: off('icrnl', 'onlcr'),
    '-nl': { ...on('icrnl', 'onlcr'), ...off('inlcr', 'igncr', 'ocrnl', 'onlret') },
    lcase: on(...UPPER_CASE),
    '-lcase': off(...UPPER_CASE),
    crt: CRT,
    dec: { ...CRT, ixany: false, intr, erase, kill },
    ek: { erase, kill },
  }),
);

/** Other spellings, each with the word that it stands for. */
// prettier-ignore
export const SYNONYMS: ReadonlyMap<string, string> = new Map(Object.entries({
  '-raw': 'cooked', '-cooked': 'raw',
  parity: 'evenp', '-evenp': '-parity', '-oddp': '-parity',
  LCASE: 'lcase', '-LCASE': '-lcase',
  cbreak: '-icanon', '-cbreak': 'icanon',
  decctlq: '-ixany', '-decctlq': 'ixany',
  hup: 'hupcl', '-hup': '-hupcl',
  tandem: 'ixoff', '-tandem': '-ixoff',
  crterase: 'echoe', '-crterase': '-echoe',
  crtkill: 'echoke', '-crtkill': '-echoke',
  ctlecho: 'echoctl', '-ctlecho': '-echoctl',
  prterase: 'echoprt', '-prterase': '-echoprt',
  tabs: 'tab0', '-tabs': 'tab3',
  oxtabs: 'tab3', '-oxtabs': 'tab0',
  flush: 'discard', reprint: 'rprnt',
}));

type Entry = [word: string, change: TermiosChange];

/** Every word that stands alone, with the fields that it names. */
export const PLAIN_WORDS: ReadonlyMap<string, TermiosChange> = new Map([
  ...ALL_FLAGS.map((name): Entry => [name, on(name)]),
  ...ALL_FLAGS.map((name): Entry => [`-${name}`, off(name)]),
  ...FIELDS.filter((field) => field.kind === 'mask').flatMap(({ name, prefix, values }) =>
    values.map((value): Entry => [`${prefix}${value}`, { [name]: value }]),
  ),
  ...COMBINATIONS,
  // These ask stty to print or to wait.
  ...['size', 'speed', 'drain', '-drain'].map((word): Entry => [word, {}]),
]);

/** Words that take a number and set something outside termios. */
export const NON_TERMIOS_SETTINGS = ['rows', 'cols', 'columns', 'line'];

export function characterNamed(word: string): CharacterName | undefined {
  const name = SYNONYMS.get(word) ?? word;
  return CHARACTERS.find((known) => known === name);
}

/** Whether the word is a setting that needs no value after it. */
export const standsAlone = (word: string) => PLAIN_WORDS.has(SYNONYMS.get(word) ?? word);

/** Whether the word is a control character, a count or a speed, whose value follows it. */
export const takesValue = (word: string) => NUMBERS.some((name) => name === word) || characterNamed(word) !== undefined;
