import fc from 'fast-check';
import { DARWIN_FLAGS, FIELDS, MAX_SPEED, PTY_DEFAULTS, withChange } from '../../../src/termios';
import type { FieldInfo, Termios, TermiosChange } from '../../../src/termios';

export const runs = (numRuns: number) => ({ seed: 1970, numRuns });

// prettier-ignore
export const CLASSIC_SPEEDS = [
  50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800,
  500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000, 2500000, 3000000, 3500000, 4000000,
];

const classicSpeed = fc.constantFrom(...CLASSIC_SPEEDS);
const anySpeed = fc.oneof(fc.constant(0), classicSpeed, fc.integer({ min: 1, max: MAX_SPEED }));
const troublesomeByte = fc.constantFrom(...[...` ;='"\\#^-<0$*/`].map((text) => text.charCodeAt(0)), 0xa0, 0xbb, 0x1c);

function valueOf(field: FieldInfo): fc.Arbitrary<unknown> {
  if (field.kind === 'flag') return fc.boolean();
  if (field.kind === 'mask') return fc.constantFrom(...field.values);
  if (field.kind === 'character') return fc.oneof(fc.constant(null), troublesomeByte, fc.integer({ min: 1, max: 255 }));
  return field.group === 'speed' ? anySpeed : fc.nat(255);
}

const MODEL = Object.fromEntries(FIELDS.map((field) => [field.name, valueOf(field)]));

export const anyTermios = fc.record(MODEL).map((fields) => withChange(PTY_DEFAULTS, fields));

export const anyChange = fc
  .tuple(anyTermios, fc.subarray(FIELDS.map((field) => field.name)))
  .map(([termios, names]): TermiosChange => Object.fromEntries(names.map((name) => [name, termios[name]])));

export const UNSET_ON_LINUX = {
  status: null,
  dsusp: null,
  ...Object.fromEntries(DARWIN_FLAGS.map((flag) => [flag, false])),
};

/** What Linux can hold. */
export const linuxTermios = anyTermios.map((termios): Termios => ({ ...termios, ...UNSET_ON_LINUX }));

/** What an old stty can set: one speed, which has a `B` constant. */
export const classicTermios = fc
  .tuple(linuxTermios, classicSpeed)
  .map(([termios, ospeed]): Termios => ({ ...termios, ospeed, ispeed: 0 }));
