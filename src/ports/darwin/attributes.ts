import {
  DARWIN_TERMIOS_BYTES,
  decodeDarwin,
  encodeDarwin,
  FIELD_NAMES,
  pickFields,
  type TermiosChange,
} from '../../termios';
import { errorCode, systemCallError } from '../errors';
import type { Descriptor } from '../posix/descriptor';
import type { NodeFacts } from '../posix/system';

const TIOCGETA = 0x40487413;
const TIOCSETA = 0x80487414;
const IOSSIOSPEED = 0x80085402;
const STAND_IN_SPEED = 9600;
const SET = 'set the attributes';

/** A serial driver keeps the flow-control flags itself, and puts them back into what this returns. */
export function readStruct(descriptor: Descriptor): Promise<Buffer> {
  return descriptor.ioctlRead('read the attributes', TIOCGETA, DARWIN_TERMIOS_BYTES);
}

/** As on Linux, what the driver can do is applied, and the rest shows when the attributes are read back. */
export async function writeStruct(descriptor: Descriptor, struct: Buffer, { isPty }: NodeFacts): Promise<void> {
  if (isPty) return descriptor.ioctl(SET, TIOCSETA, struct);
  const before = await readStruct(descriptor);
  if (await setWithAnySpeed(descriptor, struct)) return;

  // One bad field makes the driver reject them all. A second round is for those that depend on a later one.
  let held: Uint8Array = before;
  const tryEach = async (steps: readonly TermiosChange[]) => {
    const refused: TermiosChange[] = [];
    for (const step of steps) {
      const next = encodeDarwin(step, held);
      if (await setWithAnySpeed(descriptor, next)) held = next;
      else refused.push(step);
    }
    return refused;
  };
  const steps = stepsBetween(before, struct);
  const refused = steps.length > 1 ? await tryEach(steps) : steps;
  if (refused.length < steps.length) await tryEach(refused);
  // A refusal can leave the hardware half set, or at the stand-in speed.
  if (!(await setWithAnySpeed(descriptor, held))) throw systemCallError(SET, 'EINVAL');
}

/** One change for each field that differs, and one for both speeds. */
function stepsBetween(from: Uint8Array, to: Uint8Array): TermiosChange[] {
  const [had, wanted] = [decodeDarwin(from), decodeDarwin(to)];
  const differing = FIELD_NAMES.filter((name) => had[name] !== wanted[name]);
  const others = differing.filter((name) => name !== 'ispeed' && name !== 'ospeed');
  const speeds = others.length < differing.length ? [pickFields(wanted, ['ispeed', 'ospeed'])] : [];
  return [...others.map((name) => pickFields(wanted, [name])), ...speeds];
}

/** False if the driver refuses. A rate outside its table needs a standard one first, then a request of its own. */
async function setWithAnySpeed(descriptor: Descriptor, struct: Uint8Array): Promise<boolean> {
  const { ispeed, ospeed } = decodeDarwin(struct);
  // A serial port has one speed.
  if (ispeed !== 0) return false;
  // In a plain set, an odd number outside the table selects an external MIDI clock.
  if (ospeed % 2 === 0 && (await setPlainly(descriptor, struct))) return true;
  if (!(await setPlainly(descriptor, encodeDarwin({ ospeed: STAND_IN_SPEED }, struct)))) return false;
  // Drivers refuse a rate with EINVAL or EDEVERR. If the device has gone instead, the next set says so.
  return descriptor.ioctl('set the speed', IOSSIOSPEED, new Uint8Array(BigUint64Array.of(BigInt(ospeed)).buffer)).then(
    () => true,
    () => false,
  );
}

async function setPlainly(descriptor: Descriptor, struct: Uint8Array): Promise<boolean> {
  try {
    await descriptor.ioctl(SET, TIOCSETA, struct);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EINVAL') return false;
    throw error;
  }
}
