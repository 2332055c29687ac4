// Random interleavings of all that can be asked of a session, on real ptys.
// MODEL_STEPS and MODEL_SEED choose a longer or another run.
import { setMaxListeners } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sendFiles } from '../../../../src/features/transfer/transfer';
import { openFiles, threadCount } from '../../../support/far-end';
import { resolveProfile } from '../../../support/profiles';
import { scratchFolder } from '../../../support/session';
import { watchTimers } from '../../../support/timers';
import { until } from '../../../support/until.mjs';
import { wiredSession } from '../../../support/wired-pty';
import { Board } from './board';
import { Ledger } from './ledger';

const STEPS = Number(process.env.MODEL_STEPS ?? 2400);
const SEED = Number(process.env.MODEL_SEED ?? 11);
const STEPS_IN_A_RUN = 40;
const TASKS = ['person', { role: 'task', name: 'Upload' }, { role: 'task', name: 'Debug' }] as const;
/** Every reason for which a request may fail here. */
const REASONS =
  /cancelled|aborted|under way|released|is closed|was closed|waiting for its device|: Lost |unplugged|overtaken/i;

setMaxListeners(2 * STEPS_IN_A_RUN);

const speed = fc.constantFrom(9600, 57600, 115200, 921600);
const size = fc.constantFrom(1, 7, 300, 30_000);
const step = (weight: number, name: string, fields = {}) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), after: fc.constantFrom(0, 0, 0, -1, 1, 3, 10, 30), ...fields }),
});
const anyStep = fc.oneof(
  step(60, 'write', { size }),
  step(24, 'file', { size }),
  step(8, 'transfer'),
  step(14, 'pulse'),
  step(5, 'hangUp'),
  step(5, 'break'),
  step(8, 'lines', { dtr: fc.boolean() }),
  step(26, 'attributes', {
    change: fc.record({ ospeed: speed, cstopb: fc.boolean(), icrnl: fc.boolean() }, { requiredKeys: [] }),
    when: fc.constantFrom('TCSANOW', 'TCSADRAIN'),
  }),
  step(10, 'edit', { baudRate: speed, dtr: fc.boolean(), icrnl: fc.boolean() }),
  step(6, 'release', { holder: fc.nat(2) }),
  step(10, 'resume', { holder: fc.constantFrom(0, 0, 1, 2) }),
  step(2, 'twoTasks'),
  step(3, 'unplug'),
  step(6, 'plug'),
  step(22, 'recover'),
  step(8, 'cancel', { how: fc.constantFrom('sending', 'signal', 'wait', 'force') }),
  step(10, 'reading', { isReading: fc.boolean() }),
  step(1, 'close'),
);

async function startRun(folder: string) {
  const [board, ledger] = [new Board(join(folder, 'board')), new Ledger()];
  const profile = { device: board.path, dtr: true, port: 'icrnl' };
  const { session, wire, pane } = wiredSession(profile);
  const holders = new Set<number>();
  const states: string[] = [];
  let [cancel, files, wasExclusive, isClosing] = [new AbortController(), 0, false, false];
  const fileOf = (bytes) => {
    const path = join(folder, `file${files++}`);
    writeFileSync(path, bytes);
    return path;
  };
  session.onDidChange(() => {
    if (session.isExclusive && !wasExclusive) board.askForFile();
    wasExclusive = session.isExclusive;
  });
  session.onDidChangeState((state) => states.push(state === 'connected' && holders.size > 0 ? 'taken back' : state));
  const first = { ospeed: 115200, cstopb: false, icrnl: true, dtr: true };
  ledger.set(
    'open',
    first,
    session.prepare().then((start) => start()),
  );
  await until('the first connection', () => ledger.unsettled.length === 0);

  const actions = {
    write: ({ size }) => ledger.send('write', size, (bytes) => session.by('person').write(bytes, cancel)),
    file: ({ size }) => ledger.send('file', size, (bytes) => session.by('person').sendFile(fileOf(bytes), cancel)),
    transfer: () =>
      ledger.send('transfer', 128, (bytes) =>
        sendFiles(session, [fileOf(bytes)], { protocol: 'xmodem-checksum', signal: cancel.signal }),
      ),
    pulse: () => ledger.track('pulse', session.by('person').pulseLines(['dtr'], 5)),
    hangUp: () => ledger.track('hang up', session.by('person').hangUp(5)),
    break: () => ledger.track('break', session.by('person').sendBreak(5, { signal: cancel.signal })),
    lines: ({ dtr }) => ledger.set('lines', { dtr }, session.by('person').setLines({ dtr })),
    attributes: ({ change, when }) =>
      ledger.set(
        when,
        change,
        session.by('person').setAttributes('port', { ...change }, { when, signal: cancel.signal }),
        {
          keepsOrder: true,
        },
      ),
    edit({ baudRate, dtr, icrnl }) {
      const { settings } = resolveProfile({ ...profile, baudRate, dtr, port: icrnl ? 'icrnl' : '' });
      ledger.set('edit', { ospeed: baudRate, cstopb: false, icrnl, dtr }, session.reconfigure(settings));
    },
    release: ({ holder }) => (holders.add(holder), ledger.track('release', session.by(TASKS[holder]!).release())),
    resume({ holder }) {
      if (holder === 0) holders.clear();
      else holders.delete(holder);
      ledger.track('resume', session.by(TASKS[holder]!).resume());
    },
    /** Chance alone seldom has one task end while another runs. */
    twoTasks() {
      for (const holder of [1, 2]) actions.release({ holder });
      actions.resume({ holder: 1 });
    },
    unplug: () => board.unplug(),
    plug: () => board.plug(),
    /** Without it, most of a run would find the port away. */
    async recover() {
      board.plug();
      if (isClosing) return;
      if (holders.size > 0) actions.resume({ holder: 0 });
      await until(
        () => `the connection:\n${pane.text}`,
        () => session.state === 'connected' && board.far!.isLocked(),
      );
    },
    reading: ({ isReading }) => (board.isReading = isReading),
    cancel({ how }) {
      if (how === 'sending') ledger.track('cancel', session.by('person').cancelSending());
      if (how === 'wait' || how === 'force') session.waits.all[0]?.[how === 'wait' ? 'cancel' : 'force']();
      if (how !== 'signal') return;
      cancel.abort();
      cancel = new AbortController();
    },
    close: () => ((isClosing = true), ledger.track('close', session.close())),
  };

  const settle = () =>
    until(
      () => `${ledger.unsettled.join(', ')} to settle, in the state ${session.state}:\n${pane.text}`,
      () => ledger.unsettled.length === 0,
    );

  async function checkAtRest() {
    board.isReading = true;
    await settle();
    if (isClosing) return;
    if (holders.size > 0) expect([session.state, board.far?.isLocked() ?? false]).toEqual(['released', false]);
    await actions.recover();
    await settle();
    const flags = board.far!.flags();
    const has = {
      ospeed: Number(flags[1]),
      cstopb: flags.includes('cstopb'),
      icrnl: flags.includes('icrnl'),
      dtr: wire.dtr,
    };
    for (const [field, value] of Object.entries(has)) expect(ledger.allowed(field), field).toContain(value);
    expect([wire.rts, wire.isBreaking, session.waits.all, session.queuedBytes]).toEqual([true, false, [], 0]);
  }

  async function finish() {
    await checkAtRest();
    await session.close();
    expect([session.state, board.far?.isLocked() ?? false]).toEqual(['closed', false]);
    expect([states.indexOf('closed'), states.includes('taken back')]).toEqual([states.length - 1, false]);
    expect(wire.history).not.toContain('bytes on a dead line');
    expect(ledger.errors.filter((error) => !REASONS.test(error))).toEqual([]);
    return ledger.checkHeard(board.heard);
  }

  const dispose = async () => (await session.close(), session.pane.dispose(), board.dispose());
  return { actions, finish, dispose };
}

test(
  'accepted bytes arrive whole, every promise settles, the device ends as wanted, and nothing is left',
  async () => {
    const folder = scratchFolder();
    await (await startRun(folder)).dispose();
    const holdings = () => ({ descriptors: openFiles().length, threads: threadCount() });
    const [before, timers] = [holdings(), watchTimers()];
    const tally = { steps: 0, delivered: 0 };

    const runSteps = async (steps) => {
      const run = await startRun(folder);
      try {
        for (const next of steps) {
          if (next.after !== 0) await (next.after < 0 ? nextTurn() : sleep(next.after));
          const outcome = run.actions[next.name](next);
          if (next.name === 'recover') await outcome;
          tally.steps++;
        }
        tally.delivered += await run.finish();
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
    console.log(`${tally.steps} steps, in which ${tally.delivered} writes, files and transfers arrived whole.`);
    expect(tally.delivered).toBeGreaterThan(STEPS / 20);
  },
  100 * STEPS,
);
