// Random interleavings of all that can be asked of a session, on real ptys.
// MODEL_STEPS and MODEL_SEED choose a longer or another run.
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openFiles, threadCount } from '../../../support/far-end';
import { scratchFolder } from '../../../support/session';
import { watchTimers } from '../../../support/timers';
import { until } from '../../../support/until.mjs';
import { startRun } from './run';
import { anyStep } from './steps';

const STEPS = Number(process.env.MODEL_STEPS ?? 2400);
const SEED = Number(process.env.MODEL_SEED ?? 11);
const STEPS_IN_A_RUN = 40;
/** The next step begins while any other is still under way. */
const AWAITED = ['recover', 'flasher', 'agent', 'reload'];

setMaxListeners(2 * STEPS_IN_A_RUN);

test(
  'bytes arrive whole, owners are undisturbed, readers agree, the device ends as wanted, and nothing is left',
  async () => {
    const folder = scratchFolder();
    await (await startRun(folder)).dispose();
    const holdings = () => ({ descriptors: openFiles().length, threads: threadCount() });
    const [before, timers] = [holdings(), watchTimers()];
    const tally = { steps: 0, delivered: 0, forbidden: 0, loans: 0, reflexes: 0, reloads: 0 };

    const runSteps = async (steps) => {
      const run = await startRun(folder);
      try {
        for (const next of steps) {
          if (next.after !== 0) await (next.after < 0 ? nextTurn() : sleep(next.after));
          const outcome = run.actions[next.name](next);
          if (AWAITED.includes(next.name)) await outcome;
          tally.steps++;
        }
        for (const [name, count] of Object.entries(await run.finish())) tally[name] += count;
      } finally {
        await run.dispose();
      }
      await until('the timers to end', () => timers.live() === 0);
      await expect.poll(holdings, { interval: 5 }).toEqual(before);
    };
    const runs = fc.array(anyStep, { minLength: STEPS_IN_A_RUN, maxLength: STEPS_IN_A_RUN });
    // Timing is part of each run, so a failure seldom survives shrinking.
    const options = { seed: SEED, numRuns: STEPS / STEPS_IN_A_RUN, endOnFailure: true };
    await fc.assert(fc.asyncProperty(runs, runSteps), options).finally(timers.stop);
    console.log(tally);
    expect(tally.delivered).toBeGreaterThan(STEPS / 40);
    expect(Object.values(tally), 'each kind of meeting has happened').not.toContain(0);
  },
  100 * STEPS,
);
