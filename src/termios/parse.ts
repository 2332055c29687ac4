import { parseCharacter, readInteger } from './characters';
import { nearest, quoted, SttyError } from './errors';
import { frameChange, isFrame, notASpeed, readSpeed } from './line';
import { looksSaved, notWholeSaved, parseSaved } from './saved';
import { looksSavedOnMacos, parseSavedOnMacos } from './saved-macos';
import { splitWords } from './split';
import { CHARACTERS, NUMBERS, withChange, type Termios, type TermiosChange } from './termios';
import { characterNamed, NON_TERMIOS_SETTINGS, PLAIN_WORDS, SYNONYMS } from './vocabulary';
import { changeWords } from './words';

const NAMED_SPEEDS = new Map(Object.entries({ exta: 19200, extb: 38400, '134.5': 134 }));
const KNOWN_WORDS = [...PLAIN_WORDS.keys(), ...CHARACTERS, ...NUMBERS, ...SYNONYMS.keys(), ...NON_TERMIOS_SETTINGS];
const PRINTING_OPTIONS = ['-a', '--all', '-g', '--save', '-e'];
const DEVICE_OPTIONS = ['-F', '-f', '--file'];
const MOST_NAMED = 40;
const LINE_CONTINUATION = '\\';

function speedOf(word: string): number {
  const speed = NAMED_SPEEDS.get(word) ?? readSpeed(word);
  if (speed === undefined) throw new SttyError(notASpeed(word), word);
  return speed;
}

function countOf(setting: string, word: string, limit: number): number {
  const count = readInteger(word);
  if (count !== undefined && count <= limit) return count;
  throw new SttyError(`"${setting}" takes a whole number from 0 to ${limit}, not ${quoted(word)}.`, word);
}

function wrongWord(word: string): SttyError {
  const error = (problem: string, suggestion?: string) => new SttyError(`${quoted(word)} ${problem}`, word, suggestion);
  if (PRINTING_OPTIONS.includes(word)) return error('only prints settings. Paste what it printed instead.');
  if (DEVICE_OPTIONS.includes(word)) return error('needs a device after it.');
  if (isFrame(word)) return error('is not an stty setting.', changeWords(frameChange(word)).join(' '));
  if (/^[-+.]?\d/.test(word)) return new SttyError(notASpeed(word), word);
  if (word.startsWith('-')) {
    const positive = word.slice(1);
    if (characterNamed(positive)) return error('cannot take a minus sign.', `${positive} undef`);
    if (!positive.startsWith('-') && KNOWN_WORDS.includes(positive)) return error('cannot take a minus sign.');
  }
  return error('is not an stty setting.', nearest(word, KNOWN_WORDS));
}

function readSetting(word: string, argument: (example: string) => string): TermiosChange {
  const plain = PLAIN_WORDS.get(SYNONYMS.get(word) ?? word);
  if (plain) return plain;
  const character = characterNamed(word);
  if (character) return { [character]: parseCharacter(argument('^C')) };
  if (word === 'min' || word === 'time') return { [word]: countOf(word, argument('1'), 0xff) };
  if (word === 'ispeed' || word === 'ospeed') return { [word]: speedOf(argument('9600')) };
  if (NON_TERMIOS_SETTINGS.includes(word)) {
    countOf(word, argument('0'), 0xffff);
    return {};
  }
  if (/^\d+$/.test(word) || NAMED_SPEEDS.has(word)) return { ospeed: speedOf(word), ispeed: 0 };
  if (looksSavedOnMacos(word)) return parseSavedOnMacos(word);
  if (looksSaved(word)) return parseSaved(word);
  throw wrongWord(word);
}

export interface SttyReading {
  readonly change: TermiosChange;
  /** For the user, if a pasted listing holds more than we have. */
  readonly note?: string;
}

/** Reads stty words, or the pasted output of `stty -a` or `-g`, into the fields that they name. Later words win. */
export function readStty(text: string): SttyReading {
  const { words, leftOut } = splitWords(text);
  const change = changeOf(words);
  const [first] = leftOut;
  if (first === undefined) return { change };
  if (words.length === 0) throw looksSaved(first) ? notWholeSaved(first) : wrongWord(first);
  const names = [...new Set(leftOut)].map(quoted);
  const more = names.splice(MOST_NAMED).length;
  return {
    change,
    note: `Not settings here, and so not taken: ${names.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`,
  };
}

export function parseStty(text: string): TermiosChange {
  return readStty(text).change;
}

function changeOf(words: readonly string[]): TermiosChange {
  const change: TermiosChange = {};
  const remaining = words.values();
  for (const word of remaining) {
    if (word === LINE_CONTINUATION) continue;
    const argument = (example: string) => {
      const next = remaining.next();
      if (next.done) throw new SttyError(`"${word}" needs a value after it, as in "${word} ${example}".`, word);
      return next.value;
    };
    Object.assign(change, readSetting(word, argument));
  }
  return change;
}

export function applyStty(base: Termios, words: string): Termios {
  return withChange(base, parseStty(words));
}
