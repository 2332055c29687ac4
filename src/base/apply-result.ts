import {
  changeWords,
  fieldWord,
  frameOf,
  inputSpeed,
  namedFields,
  pickFields,
  withChange,
  type FieldName,
  type Termios,
  type TermiosChange,
} from '../termios';

/** Two UARTs that are further apart than this start to lose bits. */
const SPEED_TOLERANCE = 0.02;
const FRAME_FIELDS: readonly FieldName[] = ['csize', 'parenb', 'parodd', 'cmspar', 'cstopb'];

export interface Refusal {
  readonly field: FieldName;
  /** As stty words. */
  readonly asked: string;
  readonly actual: string;
}

export interface ApplyResult {
  /** Read back after the change. */
  readonly actual: Termios;
  /** The stty words that did not hold. */
  readonly refused: string[];
  readonly refusals: Refusal[];
  /** Sentences for the user: what was refused, rounded, or will not work as it claims. */
  readonly warnings: string[];
}

/** A request of which nothing holds: POSIX makes that an error, with EINVAL. */
export class RefusedError extends Error {
  readonly code = 'EINVAL';

  constructor(readonly result: ApplyResult) {
    super(result.warnings.join(' '));
  }
}

export const isNear = (actual: number, asked: number) => Math.abs(actual - asked) <= asked * SPEED_TOLERANCE;

function holds(field: FieldName, asked: Termios, actual: Termios): boolean {
  if (field === 'ospeed') return isNear(actual.ospeed, asked.ospeed);
  if (field === 'ispeed') return isNear(inputSpeed(actual), asked.ispeed || actual.ospeed);
  return actual[field] === asked[field];
}

export function judge(change: TermiosChange, actual: Termios, realSpeed?: number): ApplyResult {
  const asked = withChange(actual, change);
  const fields = namedFields(change).filter((field) => !holds(field, asked, actual));
  const word = (field: FieldName, termios: Termios) =>
    fieldWord(field, field === 'ispeed' ? inputSpeed(termios) : termios[field]);
  const refusals = fields.map((field) => ({ field, asked: word(field, asked), actual: word(field, actual) }));

  const contrasts: Omit<Refusal, 'field'>[] = refusals
    .filter(({ field }) => !FRAME_FIELDS.includes(field) || frameOf(asked) === frameOf(actual))
    .map((refusal) =>
      refusal.field === 'ospeed' ? { asked: `${asked.ospeed} baud`, actual: `${actual.ospeed}` } : refusal,
    );
  if (frameOf(asked) !== frameOf(actual)) contrasts.unshift({ asked: frameOf(asked), actual: frameOf(actual) });
  const listed = contrasts.map((pair) => `asked ${pair.asked}, actual ${pair.actual}`).join('; ');

  const warnings = listed ? [`The driver refused: ${listed}.`] : [];
  if (asked.ospeed !== actual.ospeed && !fields.includes('ospeed')) {
    warnings.push(`The driver rounded ${asked.ospeed} baud to ${actual.ospeed}, which is close enough.`);
  }
  if (realSpeed !== undefined && !isNear(realSpeed, actual.ospeed)) {
    const error = Math.round((100 * Math.abs(realSpeed - actual.ospeed)) / actual.ospeed);
    warnings.push(
      `The driver claims ${actual.ospeed} baud, but this UART's clock gives ${realSpeed}, ${error}% off. Expect garbage.`,
    );
  }
  const isPlainSpeed = fields.includes('ospeed') && change.ispeed === 0;
  return {
    actual,
    refused: changeWords(pickFields(change, isPlainSpeed ? [...fields, 'ispeed'] : fields)),
    refusals,
    warnings,
  };
}

export function nothingHolds(change: TermiosChange, { refusals }: ApplyResult): boolean {
  // The `ispeed 0` in a plain speed is no request of its own.
  const requests = namedFields(change).filter((field) => field !== 'ispeed' || change.ispeed !== 0);
  return requests.length > 0 && requests.every((field) => refusals.some((refusal) => refusal.field === field));
}
