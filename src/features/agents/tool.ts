import * as z from 'zod';
import type { Assembly, Engine } from '../../engine';
import { checked, fields } from '../../profiles/values';
import type { Output } from './output';

export interface Plan {
  /** What the user must agree to first. Absent where nothing is opened, sent or changed. */
  readonly consent?: { readonly title: string; readonly details: readonly string[] };
  run(signal: AbortSignal): Promise<string>;
}

export interface ToolContext {
  readonly engine: Engine;
  outputOf(assembly: Assembly): Output;
}

/** Checks the input, and changes nothing. */
export type Tool = (input: unknown, context: ToolContext) => Plan | Promise<Plan>;

export function tool<Shape extends z.ZodRawShape>(
  shape: Shape,
  plan: (input: z.output<z.ZodObject<Shape>>, context: ToolContext) => Plan | Promise<Plan>,
): Tool {
  // Some models send null for what they leave out.
  const given = (input: unknown) => Object.entries(input ?? {}).filter(([, value]) => value !== null);
  return (input, context) => plan(checked(fields(shape), Object.fromEntries(given(input)), 'Input'), context);
}

export const isWithinReach = ({ profile, commons }: Assembly): boolean =>
  profile.target.kind !== 'program' || commons.host.setting('serialTty.agentTools.programPanes') === true;

export const PROGRAM_REFUSAL =
  'That is the terminal of a program, which tools cannot reach unless the user turns on the setting serialTty.agentTools.programPanes.';

/** Never the active pane, which the user can change between a confirmation and its call. */
export function sessionFor({ engine }: ToolContext, name: string | undefined, { evenClosed = false } = {}): Assembly {
  const open = engine.live.filter(isWithinReach);
  const [only, another] = open;
  if (name === undefined && only && !another) return only;
  const named = [...engine.live, ...(evenClosed ? engine.all.toReversed() : [])].find(
    ({ session }) => session.name === name,
  );
  if (named && !isWithinReach(named)) throw new Error(PROGRAM_REFUSAL);
  if (named) return named;
  if (!only) throw new Error('No serial session is open. Call serial_tty_list, then serial_tty_open.');
  const problem = name === undefined ? 'Several sessions are open' : `No session is called "${name}"`;
  throw new Error(
    `${problem}. Give "session" as one of: ${open.map(({ session }) => `"${session.name}"`).join(', ')}.`,
  );
}
