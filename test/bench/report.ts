export type Target = { atLeast: number } | { atMost: number };

const format = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** Prints one figure. If it misses its target, the process will exit with a failure. */
export function report(name: string, value: number, unit: string, target?: Target): void {
  let verdict = '';
  if (target) {
    const isMet = 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
    const wanted = 'atLeast' in target ? `at least ${format(target.atLeast)}` : `at most ${format(target.atMost)}`;
    verdict = `${isMet ? 'ok' : 'MISSED'}: ${wanted}`;
    if (!isMet) process.exitCode = 1;
  }
  console.log(`  ${name.padEnd(58)}${format(value).padStart(8)} ${unit.padEnd(6)}${verdict}`.trimEnd());
}

/**
 * Each job's shortest time, in seconds. The jobs take turns so that they share any slow spell, and the shortest counts
 * because other work on the machine can only add time.
 */
export function bestSeconds<Name extends string>(rounds: number, jobs: Record<Name, () => void>): Record<Name, number> {
  const names = Object.keys(jobs) as Name[];
  const best = Object.fromEntries(names.map((name) => [name, Infinity])) as Record<Name, number>;
  for (let round = 0; round < rounds; round++) {
    for (const name of names) {
      const start = performance.now();
      jobs[name]();
      best[name] = Math.min(best[name], (performance.now() - start) / 1000);
    }
  }
  return best;
}

export const megabytesPerSecond = (bytes: number, seconds: number): number => bytes / 1e6 / seconds;
