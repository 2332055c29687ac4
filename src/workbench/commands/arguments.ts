import { field } from '../../base/checks';
import { loadProfiles } from '../../engine/late';
import { surroundings } from '../host';
import { SessionTerminal } from '../terminals/session-terminal';
import type { Terminals } from '../terminals/terminals';

export { field };

export function textField(argument: unknown, name: string): string | undefined {
  const value = field(argument, name);
  if (value === undefined || typeof value === 'string') return value;
  throw new Error(`The argument "${name}" must be text.`);
}

export function numberField(argument: unknown, name: string): number | undefined {
  const value = field(argument, name);
  if (value === undefined || typeof value === 'number') return value;
  throw new Error(`The argument "${name}" must be a number.`);
}

/** The session that an argument names: by itself, or in its field `session`. */
export function namedSession(argument: unknown): string | undefined {
  return typeof argument === 'string' ? argument : textField(argument, 'session');
}

/** The terminal that an argument names or is, or else the active one. */
export function terminalFor(terminals: Terminals, argument: unknown): SessionTerminal {
  if (argument instanceof SessionTerminal) return argument;
  const name = namedSession(argument);
  const terminal =
    name === undefined
      ? (terminals.of(argument) ?? terminals.active)
      : terminals.live.find(({ session }) => session.name === name);
  if (terminal) return terminal;
  const open = terminals.live.map(({ session }) => `"${session.name}"`).join(', ');
  if (name === undefined || !open) throw new Error('No session is open. Run "Serial TTY: Open Port…" first.');
  throw new Error(`No session is called "${name}". These are open: ${open}.`);
}

/** Finding none is no failure: an upload task should run whether or not the monitor is open. */
export function candidates(
  terminals: Terminals,
  argument: unknown,
  applies: (terminal: SessionTerminal) => boolean,
): SessionTerminal[] {
  if (argument instanceof SessionTerminal) return [argument];
  const name = namedSession(argument);
  if (name !== undefined) return terminals.live.filter(({ session }) => session.name === name);
  const { active } = terminals;
  return active && applies(active) ? [active] : terminals.live.filter(applies);
}

/** For a command with one main value: bare text is that value, and not the name of a session. */
export function terminalForField(
  terminals: Terminals,
  argument: unknown,
  name: string,
): [SessionTerminal, string | undefined] {
  return typeof argument === 'string'
    ? [terminalFor(terminals, undefined), argument]
    : [terminalFor(terminals, argument), textField(argument, name)];
}

/** A path in an argument is read as one in a profile. */
export async function pathFrom(text: string, { session }: SessionTerminal): Promise<string> {
  return (await loadProfiles()).expandPath(text, surroundings(), session.name);
}
