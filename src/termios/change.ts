import { FIELD_NAMES, type FieldName, type TermiosChange } from './termios';

export function namedFields(change: TermiosChange): FieldName[] {
  return FIELD_NAMES.filter((name) => change[name] !== undefined);
}

export function pickFields(source: TermiosChange, names: readonly FieldName[]): TermiosChange {
  return Object.fromEntries(names.flatMap((name) => (source[name] === undefined ? [] : [[name, source[name]]])));
}
