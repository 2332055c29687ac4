import { caretNotation } from './characters';
import { FIELDS, type Group } from './fields';
import { LINUX_LACKS } from './linux';
import { CHARACTERS, type FieldName, type Termios } from './termios';
import { characterNamed } from './vocabulary';
import { fieldWord, wrap } from './words';

/** GNU stty lets a line of its listing reach one past the 80 columns that it aims for. */
const WIDTH = 81;
const FLAG_GROUPS: Group[] = ['control', 'input', 'output', 'local'];

/** As GNU `stty -a` prints it, less the window size. The fields that GNU never lists appear only when set. */
export function toListing(termios: Termios): string {
  const { ispeed, ospeed, min, time } = termios;
  const speeds = ispeed === 0 ? [`speed ${ospeed} baud;`] : [`ispeed ${ispeed} baud;`, `ospeed ${ospeed} baud;`];
  const characters = CHARACTERS.filter((name) => termios[name] !== null || !LINUX_LACKS.includes(name)).map((name) => {
    const byte = termios[name];
    return `${name} = ${byte === null ? '<undef>' : caretNotation(byte)};`;
  });
  const isListed = (name: FieldName) => termios[name] === true || (name !== 'pendin' && !LINUX_LACKS.includes(name));
  const flags = FLAG_GROUPS.map((group) =>
    FIELDS.filter((field) => field.group === group && isListed(field.name)).map(({ name }) =>
      fieldWord(name, termios[name]),
    ),
  );
  return [speeds, [...characters, `min = ${min}; time = ${time};`], ...flags]
    .flatMap((items) => wrap(items, WIDTH))
    .join('\n');
}

/** `intr = ^C;`, where the character may itself be a semicolon or a space, or from BusyBox a tab or a newline. */
const ASSIGNMENT = /\b(\w{1,10}) ?=\s??(M- |[ \t\n]|\S{1,10}?);(?=\s|$)/;
const SPEED = /\b([io]?speed)\s+(\S+)\s+baud\b;?/;
const HEADING = /\b(?:[lioc]flags|cchars):/;
const WINDOW_SIZE = /\b(?:rows|columns)\s+\d+;|\b\d+\s+(?:rows|columns);/;
/** BusyBox complains in the middle of its listing when the window size is 0, as it is on a serial port. */
const COMPLAINT = /stty: .*/;

const SIGNS = [ASSIGNMENT, SPEED, HEADING, WINDOW_SIZE];
const ITEM = new RegExp([...SIGNS, COMPLAINT, /(\S+)/].map((pattern) => pattern.source).join('|'), 'g');

export function looksListed(text: string): boolean {
  return SIGNS.some((sign) => sign.test(text));
}

const isSlotName = (word: string) => word === 'min' || word === 'time' || characterNamed(word) !== undefined;

/** On macOS, `stty -e` and a bare `stty` print a row of names above a row of values. */
function unfoldTables(text: string): string {
  const lines = text.split('\n');
  const cells = (index: number) => lines[index]?.trim().split(/\s+/) ?? [];
  for (let index = 0; index < lines.length; index++) {
    const [names, values] = [cells(index), cells(index + 1)];
    if (!names.every(isSlotName) || names.length !== values.length) continue;
    lines[index] = names.map((name, column) => `${name} = ${values[column] ?? ''};`).join(' ');
    lines[++index] = '';
  }
  return lines.join('\n');
}

/** Turns a listing from GNU, BusyBox or macOS into the words that would set it. */
export function listingWords(text: string): string[] {
  return [...unfoldTables(text).matchAll(ITEM)].flatMap(([, name, value = '', direction, speed = '', word]) => {
    if (name !== undefined) return [name, value];
    if (direction !== undefined) return direction === 'speed' ? [speed] : [direction, speed];
    return word === undefined ? [] : [word];
  });
}
