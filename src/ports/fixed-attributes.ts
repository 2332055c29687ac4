import { FIELD_NAMES, paneTermios, withChange, type FieldName } from '../termios';
import type { Inabilities } from './port';

/** How a line with no discipline behaves. A port without termios reports this for the fields that it lacks. */
export const UNPROCESSED = withChange(paneTermios('raw'), { clocal: true, hupcl: true, status: null });

/** `reason` may differ from field to field. */
export function allFieldsBut(
  supported: readonly FieldName[],
  reason: string | ((field: FieldName) => string),
): Inabilities['fields'] {
  const lacking = FIELD_NAMES.filter((name) => !supported.includes(name));
  return Object.fromEntries(lacking.map((name) => [name, typeof reason === 'string' ? reason : reason(name)]));
}
