import { caretNotation } from './characters';
import { FIELDS, type Group } from './fields';
import { LINUX_LACKS } from './linux';
import { CHARACTERS, type FieldName, type Termios } from './termios';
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
