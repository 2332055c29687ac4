import { FIELD_NAMES, paneTermios, withChange, type FieldName } from '../termios';
import type { Inabilities } from './port';

/** How a line with no discipline behaves. A port without termios reports this for the fields that it lacks. */
export const UNPROCESSED = withChange(paneTermios('raw'), { clocal: true, hupcl: true, status: null });

export function allFieldsBut(supported: readonly FieldName[], reason: string): Inabilities['fields'] {
  return Object.fromEntries(FIELD_NAMES.filter((name) => !supported.includes(name)).map((name) => [name, reason]));
}
