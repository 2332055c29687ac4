const LONGEST_HOLD_MS = 60_000;

// For values from keybindings and other extensions, which no type checker has seen.

export function checkChoice<const T extends string>(value: unknown, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new Error(`"${String(value)}" is not one of ${choices.join(', ')}.`);
  return choice;
}

export function checkDuration(milliseconds: unknown): number {
  if (typeof milliseconds === 'number' && milliseconds > 0 && milliseconds <= LONGEST_HOLD_MS) return milliseconds;
  throw new Error(`A duration is a number of milliseconds, above 0 and up to ${LONGEST_HOLD_MS}.`);
}

/** One field of a value, if it is an object that has it. */
export function field(argument: unknown, name: string): unknown {
  return typeof argument === 'object' && argument !== null && name in argument
    ? Reflect.get(argument, name)
    : undefined;
}
