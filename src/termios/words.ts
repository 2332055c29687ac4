import { characterName } from './characters';
import { fieldInfo, FIELDS } from './fields';
import { FIELD_NAMES, type FieldName, type Termios, type TermiosChange } from './termios';

/** The fields in which `to` differs from `from`, with their values in `to`. */
export function difference(from: Termios, to: Termios): TermiosChange {
  return Object.fromEntries(FIELD_NAMES.filter((name) => from[name] !== to[name]).map((name) => [name, to[name]]));
}

/** One field as stty words: `-echo`, `cs7`, `erase ^H`, `ospeed 9600`. */
export function fieldWord(name: FieldName, value: Termios[FieldName]): string {
  const field = fieldInfo(name);
  switch (field.kind) {
    case 'flag':
      return value ? name : `-${name}`;
    case 'mask':
      return `${field.prefix}${Number(value)}`;
    case 'character':
      return `${name} ${characterName(value === null ? null : Number(value))}`;
    case 'number':
      return `${name} ${Number(value)}`;
  }
}

/** One entry per field, in the table's order, except that `ospeed 9600` with `ispeed 0` is just `9600`. */
export function changeWords(change: TermiosChange): string[] {
  const plainSpeed = change.ispeed === 0 ? change.ospeed : undefined;
  const words = FIELDS.flatMap(({ name, group }) => {
    const value = change[name];
    return value === undefined || (group === 'speed' && plainSpeed !== undefined) ? [] : [fieldWord(name, value)];
  });
  return plainSpeed === undefined ? words : [String(plainSpeed), ...words];
}

/** Joins items with spaces into lines of at most `width`, never breaking an item. */
export function wrap(items: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + item.length <= width) lines[lines.length - 1] = `${last} ${item}`;
    else lines.push(item);
  }
  return lines;
}
