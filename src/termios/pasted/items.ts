import { ALL_FLAGS } from '../termios';
import { NON_TERMIOS_SETTINGS, standsAlone, takesValue } from '../vocabulary';

/** The words that would set what a text holds, and the parts of it that no word sets. */
export interface Words {
  readonly words: string[];
  readonly leftOut: string[];
}

/** Tried in this order. */
const VALUES = [
  // A space, or from BusyBox a tab or a newline.
  / (?:M- |[ \t\n]);/,
  // The character may itself be a semicolon. Web pages swallow `<undef>`, which leaves none.
  /\s{0,10}\S{0,10};(?=\s|$)/,
  // AIX and HP-UX end a row without a semicolon.
  / ?\S{1,10}(?=\s|$)(?! =)/,
  /(?=\s|$)/,
];
const anyOf = (patterns: readonly RegExp[]) => patterns.map(({ source }) => source).join('|');

const ASSIGNMENT = new RegExp(String.raw`\b(\w{1,10}) ?=(${anyOf(VALUES)})`);
const SPEED = /\b([io]?speed)\s+(\S+)\s+baud\b;?/;
const HEADING = /\b(?:[lioc]flags|cchars):/;
const WINDOW_SIZE = /\b(?:rows|cols|columns|line)\s+\d+;?|\b\d+\s+(?:rows;|columns\b(?! \d);?)/;
/** BusyBox complains in the middle of its listing when the window size is 0, as it is on a serial port. */
const COMPLAINT = new RegExp(
  String.raw`stty: \S+(?: (?!-|\w+ ?=|(?:cs\d|[io]?speed|${ALL_FLAGS.join('|')})\b)\S+){0,20}`,
);
/** The character sets of Solaris and AIX are kept with their values, which are no settings. */
const WORD = /((?:csdata|eucw|scrw) \S+|\S+)/;
const ITEM = new RegExp(anyOf([ASSIGNMENT, SPEED, HEADING, WINDOW_SIZE, COMPLAINT, WORD]), 'g');

/** What only a listing has, and typed words never do. */
export const LISTING_SIGN = new RegExp(
  anyOf([/\b\w{1,10} ?=\s?(?:M- |\s|\S{0,10});(?=\s|$)/, SPEED, HEADING, /\b(?:rows|columns)(?:\s+\d+)?;/]),
);
export const SAVED_SIGN = /\bgfmt1:|\b(?:[\da-f]{1,8}:){10}/i;

const NOT_ATTRIBUTES = [...NON_TERMIOS_SETTINGS, 'xpixels', 'ypixels'];
/** The end of a prompt, whatever was typed after it. */
export const PROMPT = /[$#%>❯➜](?!\S)/;
const PROMPT_PIECE = /[@~$#%>❯➜/[\]]/;

/** Turns a listing into the words that would set it. */
export function readItems(text: string): Words {
  const words: string[] = [];
  const leftOut: string[] = [];
  let isAfterPrompt = false;
  const items = text.matchAll(ITEM);
  for (const [, name, value = '', direction, speed = '', written = ''] of items) {
    // AIX spells `pendin` out.
    const word = written.replace(/[;,]$/, '').replace(/^(-?)pending$/, '$1pendin');
    // After a word that we do not know, a number may be its value.
    const isSpeed = /^\d+$/.test(word) && leftOut.length === 0;
    isAfterPrompt ||= words.length > 0 && PROMPT.test(word);
    if (direction !== undefined) words.push(direction, speed);
    else if (name !== undefined && takesValue(name)) words.push(name, characterIn(value));
    else if (name !== undefined && !NOT_ATTRIBUTES.includes(name)) leftOut.push(name);
    else if (word && isAfterPrompt) leftOut.push(word);
    else if (takesValue(word)) words.push(word, characterIn(items.next().value?.[0] ?? ''));
    else if (standsAlone(word) || SAVED_SIGN.test(word) || isSpeed) words.push(word);
    else if (word) leftOut.push(word);
  }
  return { words, leftOut: leftOut.filter((word) => !PROMPT_PIECE.test(word)) };
}

function characterIn(value: string): string {
  const blank = /^ (M- |[ \t\n]);$/.exec(value)?.[1];
  if (blank !== undefined) return blank;
  const written = value.trim().replace(/;$/, '');
  // HP-UX writes `DEL` for `^?`, and Solaris `-^?` for `M-^?`.
  return written === 'DEL' ? '^?' : written.replace(/^-(?=.)/, 'M-');
}
