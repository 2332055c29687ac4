import { fieldInfo, type Condition, type Layer } from './fields';
import { LINUX_LACKS } from './linux';
import { DARWIN_FLAGS, type FieldName, type FlagName, type Termios } from './termios';

const NO_LINE_ERRORS = 'No effect in the pane: a keyboard sends no breaks or damaged bytes.';

const PANE_REASONS: Partial<Record<FieldName, string>> = {
  ignbrk: NO_LINE_ERRORS,
  brkint: NO_LINE_ERRORS,
  ignpar: NO_LINE_ERRORS,
  inpck: NO_LINE_ERRORS,
  parmrk: 'Nothing to mark in the pane: a keyboard sends no breaks or damaged bytes.',
  ixoff: 'No effect in the pane: a keyboard cannot be asked to pause.',
  tostop: 'No effect in the pane, which has no background jobs.',
};

function absenceReason(name: FieldName, layer: Layer): string {
  if (DARWIN_FLAGS.some((flag) => flag === name)) return 'Only a port on macOS has this flag.';
  if (layer === 'port') {
    return LINUX_LACKS.includes(name) ? 'Linux has no such character.' : 'Linux stores this and ignores it.';
  }
  const { group } = fieldInfo(name);
  if (group === 'control' || group === 'speed') return 'No effect in the pane, which has no wire. Set it on the port.';
  return PANE_REASONS[name] ?? 'The pane stores this and ignores it, as Linux does.';
}

const flagOf = (condition: Condition) => condition.replace('-', '') as FlagName;

function stateOf(flags: FlagName[], state: string): string {
  const names = flags.join(', ').replace(/, (?=\w+$)/, ' and ');
  return `${names} ${flags.length > 1 ? 'are' : 'is'} ${state}`;
}

/** Why a field does nothing on this layer with these attributes, or undefined when it does something. */
export function inertReason(name: FieldName, termios: Termios, layer: Layer): string | undefined {
  const { effect, needs } = fieldInfo(name);
  if (!effect.includes(layer)) return absenceReason(name, layer);
  if ((name === 'start' || name === 'stop') && layer === 'port') {
    // A port sends these characters as well as obeying them.
    return termios.ixon || termios.ixoff ? undefined : 'No effect until ixon or ixoff is on.';
  }
  const unmet = needs.filter((condition) => termios[flagOf(condition)] === condition.startsWith('-')).map(flagOf);
  const blocking = unmet.filter((flag) => termios[flag]);
  if (blocking.length > 0) return `No effect while ${stateOf(blocking, 'on')}.`;
  return unmet.length > 0 ? `No effect until ${stateOf(unmet, 'on')}.` : undefined;
}

/** Which of the four kinds of read MIN and TIME make. They count only while `icanon` is off. */
export function describeMinTime({ min, time }: Termios): string {
  const wait = `${time / 10} s`;
  if (min === 0) {
    return time === 0
      ? 'Polling: a read returns at once with whatever has arrived, even nothing.'
      : `Timeout: a read returns with the first byte, or with nothing after ${wait}.`;
  }
  const enough = min === 1 ? '1 byte has arrived' : `${min} bytes have arrived`;
  return time === 0
    ? `Blocking: a read waits until ${enough}, however long that takes.`
    : `Gap timer: a read waits until ${enough}, or until ${wait} passes after a byte with no other.`;
}
