import * as z from 'zod';
import { errorMessage } from '../ports';
import { nearest } from '../termios';

/** A value checked and converted by a function that throws the message for the user. */
export function converted<Input, Output>(base: z.ZodType<Input, Input>, convert: (value: Input) => Output) {
  return base.transform((value, context) => {
    try {
      return convert(value);
    } catch (error) {
      context.addIssue({ code: 'custom', message: errorMessage(error) });
      return z.NEVER;
    }
  });
}

export function suggestion(word: string, valid: readonly string[]): string {
  const guess = nearest(word, valid);
  if (guess !== undefined) return `Did you mean "${guess}"?`;
  return `Use one of: ${valid.join(', ')}.`;
}

export const text = (expected = 'text in quotes') => z.string({ error: `Expected ${expected}.` });
export const filledText = (expected?: string) => text(expected).trim().min(1, 'It is empty.');
export const textOrNumber = (expected: string) => z.union([z.number(), z.string()], { error: `Expected ${expected}.` });

/** Case and punctuation do not matter: `RTS/CTS` is `rtscts`. */
export function choice<const Value extends string>(values: readonly Value[]) {
  const bare = (word: string) => word.toLowerCase().replace(/[^a-z0-9]/g, '');
  const base = text(`one of: ${values.join(', ')}`).meta({ enum: [...values] });
  return converted(base, (word) => {
    const value = values.find((candidate) => bare(candidate) === bare(word));
    if (value === undefined) throw new Error(`"${word}" is not valid. ${suggestion(word.toLowerCase(), values)}`);
    return value;
  });
}

export const yesOrNo = () => z.union([z.boolean(), z.stringbool()], { error: 'Expected true or false.' });

export function wholeNumber(least: number, most: number) {
  const expected = `a whole number from ${least} to ${most}`;
  return converted(textOrNumber(expected), (value) => {
    const number = String(value).trim() === '' ? Number.NaN : Number(value);
    if (!Number.isInteger(number) || number < least || number > most)
      throw new Error(`Expected ${expected}, not ${JSON.stringify(value)}.`);
    return number;
  });
}

/** Rejects a field it does not know, with the nearest that it does. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape) {
  const unknownField = (key: string) => `There is no field "${key}". ${suggestion(key, Object.keys(shape))}`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? issue.keys.map(unknownField).join(' ') : 'Expected an object in braces.',
  });
}

/** For one value given to a command or the API. `subject` names it in the error. */
export function checked<Output>(schema: z.ZodType<Output>, value: unknown, subject: string): Output {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { path, message } = firstProblem(parsed.error.issues);
  throw new Error(`${subject}${path.length > 0 ? `, field "${path.join('.')}"` : ''}: ${message}`);
}

/** The first problem, and the path of its field. Of a union's branches, the one that fits the value's type speaks. */
export function firstProblem(issues: readonly z.core.$ZodIssue[]): { path: PropertyKey[]; message: string } {
  const issue = issues[0];
  if (!issue) return { path: [], message: 'It is not valid.' };
  const branches = issue.code === 'invalid_union' ? issue.errors : [];
  const fitting = branches.find((branch) =>
    branch.some(({ code, path }) => path.length > 0 || code === 'custom' || code === 'unrecognized_keys'),
  );
  const inner = fitting ? firstProblem(fitting) : { path: [], message: issue.message };
  return { path: [...issue.path, ...inner.path], message: inner.message };
}

/** Text that `check` accepts, kept as text. */
export const checkedText = (expected: string, check: (value: string) => unknown) =>
  converted(text(expected), (value) => {
    check(value);
    return value;
  });
