import { Cancelled } from '../../session';

const VARIABLE = /\$\{(input|secret):([^}]*)\}/g;

export interface Variable {
  readonly kind: 'input' | 'secret';
  readonly name: string;
}

/** The user has declined to give a value, and is not to be asked again by the same run. */
export class Dismissed extends Cancelled {}

export type Values = (variable: Variable) => string;

/** Anything else in `${…}` is the device's own, as in a shell or U-Boot. */
export function splitAtVariables(text: string): (string | Variable)[] {
  const parts: (string | Variable)[] = [];
  let end = 0;
  for (const { 0: whole, 1: kind, 2: name = '', index } of text.matchAll(VARIABLE)) {
    if (name.trim() === '') throw new Error(`${whole} needs a name, as in \${${kind ?? ''}:password}.`);
    parts.push(text.slice(end, index), { kind: kind === 'secret' ? 'secret' : 'input', name });
    end = index + whole.length;
  }
  return [...parts, text.slice(end)];
}

export const variablesIn = (text: string): Variable[] =>
  splitAtVariables(text).filter((part) => typeof part !== 'string');

/** A value stands for itself, whatever marks it has. */
export function fillPattern(source: string, values: Values): string {
  const fill = (part: string | Variable) => {
    if (typeof part === 'string') return part;
    if (part.kind === 'secret') throw new Error('A secret can only be sent.');
    return `(?:${values(part).replace(/[\\^$.|?*+()[\]{}]/g, '\\$&')})`;
  };
  return splitAtVariables(source).map(fill).join('');
}
