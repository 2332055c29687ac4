import type * as z from 'zod';
import { ProfileReader } from '../resolve';
import { choice, firstProblem, wholeNumber } from '../values';
import { RUNS_CODE } from './setting';

const coreReader = new ProfileReader([]);

function checkedBy<T>(schema: z.ZodType<T>): (value: string) => T {
  return (value) => {
    const parsed = schema.safeParse(value);
    if (!parsed.success) throw new Error(firstProblem(parsed.error.issues).message);
    return parsed.data;
  };
}

/** The table's keys are the other tool's words, in any case, and its values are ours. */
export function oneOf<const Table extends Record<string, unknown>>(table: Table) {
  const word = checkedBy(choice(Object.keys(table)));
  return (value: string) => table[word(value)] as Table[keyof Table];
}

export const parseDataBits = checkedBy(wholeNumber(5, 8));
export const parseStopBits = checkedBy(wholeNumber(1, 2));
export const parseDelay = checkedBy(wholeNumber(0, 60_000));
export const parseParityLetter = oneOf({ N: 'N', E: 'E', O: 'O', M: 'M', S: 'S' });

export function parseSwitch(value: string): boolean {
  if (/^(t(rue)?|y(es)?|on|enabled?|1)$/i.test(value)) return true;
  if (/^(f(alse)?|no?|off|disabled?|0)$/i.test(value)) return false;
  throw new Error(`"${value}" is neither true nor false.`);
}

/** A path that will mean to us just what it says. */
export function parsePath(value: string): string {
  if (/\$\(|`/.test(value)) throw new Error(RUNS_CODE);
  if (value.includes('${')) throw new Error('It holds "${", which a profile would read as a variable.');
  if (/[\x00-\x1f\x7f]/.test(value)) throw new Error('It holds a line break or another control character.');
  if (!value.trim()) throw new Error('It is empty.');
  return value;
}

export function parseDevice(value: string): string {
  const device = parsePath(value);
  const scheme = /^(\w+):\/\//.exec(device)?.[1];
  if (scheme && !/^(socket|tcp|telnet|rfc2217)$/i.test(scheme)) {
    throw new Error(`${scheme}:// is not supported. Use a path, socket://, tcp://, telnet:// or rfc2217://.`);
  }
  // A malformed address is reported here, with its line, and not each time the profile is loaded.
  const nowhere = { platform: process.platform, env: {}, home: '/', folder: undefined, folders: [], trusted: true };
  coreReader.resolve({ device }, nowhere);
  return device;
}
