import fc from 'fast-check';
import { open } from 'node:fs/promises';
import { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Harness } from '../unit/discipline/harness';
import { bytewise, longLines, minAndTime, play, scenarios, type Scenario } from '../unit/discipline/scenario';
import { Pty, askKernel } from './discipline/pty-oracle';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

async function expectAgreement(scenario: Scenario): Promise<void> {
  expect(play(scenario, bytewise)).toEqual(await askKernel(scenario));
}

describe('agrees with a real pty on generated', { timeout: 60_000 * scale }, () => {
  const switches = fc.record({ icanon: fc.boolean(), extproc: fc.boolean() });
  const batching = fc.tuple(minAndTime, fc.boolean()).map(([numbers, icanon]) => ({ ...numbers, icanon }));

  test.each([
    ['settings, keys and output', scenarios(), 600],
    ['MIN and changes of mode', scenarios(batching), 250],
    ['EXTPROC', scenarios(switches), 130],
    ['long lines', longLines, 20],
  ])('%s', async (_name, arbitrary, runs) => {
    await fc.assert(fc.asyncProperty(arbitrary, expectAgreement), { seed, numRuns: runs * scale });
  });
});

describe('agrees with a real pty on', () => {
  const everyByte = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte));

  test.each([{}, { iutf8: true }, { olcuc: true, iutf8: true }, { iuclc: true }, { istrip: true }, { echoctl: false }])(
    'every byte quoted, printed and erased, with %o',
    async (start) => {
      const steps = everyByte.flatMap((byte) => [{ output: byte }, { input: `a\x16${byte}\t\x7fb\x17\r` }]);
      await expectAgreement({ start, steps });
    },
  );

  test.each<[string, Scenario]>([
    [
      'a queued NUL when ICANON returns',
      { start: { icanon: false, min: 9 }, steps: [{ input: 'a\0' }, { change: { icanon: true } }] },
    ],
    ['NUL under EXTPROC with EOF disabled', { start: { extproc: true, eof: null }, steps: [{ input: 'a\0b' }] }],
    [
      'TCOON after both STOP and TCOOFF',
      { start: {}, steps: [{ input: '\x13a' }, { flow: 'TCOOFF' }, { flow: 'TCOON' }] },
    ],
    ['TCOON after STOP alone', { start: {}, steps: [{ input: '\x13a' }, { flow: 'TCOON' }] }],
    ['START after TCOOFF', { start: {}, steps: [{ flow: 'TCOOFF' }, { input: 'a\x11' }] }],
    ['KILL equal to WERASE without IEXTEN', { start: { kill: 0x17, iexten: false }, steps: [{ input: 'a b\x17\r' }] }],
  ])('%s', (_name, scenario) => expectAgreement(scenario));
});

describe('agrees with a blocking read', () => {
  // No outcome here depends on how late anything runs: a timer is either the only way out, or 25 s long.
  test.each([
    { min: 3, time: 0, chunks: ['a', 'b', 'c'], waits: 0 },
    { min: 3, time: 0, chunks: ['abcde'], waits: 0 },
    { min: 3, time: 255, chunks: ['a', 'bc'], waits: 0 },
    { min: 5, time: 2, chunks: ['ab'], waits: 200 },
    { min: 0, time: 255, chunks: ['ab'], waits: 0 },
  ])('for MIN $min, TIME $time and $chunks', async ({ min, time, chunks, waits }) => {
    const pty = new Pty({ icanon: false, min, time });
    const reader = await open(pty.path, constants.O_RDONLY | constants.O_NOCTTY);
    const reading = reader.read(Buffer.alloc(64), 0, 64, null);
    const began = performance.now();
    for (const chunk of chunks) pty.send(chunk);
    const { buffer, bytesRead } = await reading;
    const elapsed = performance.now() - began;
    await reader.close();
    await pty.close();

    const ours = new Harness(`-icanon min ${min} time ${time}`).type(...chunks);
    if (waits > 0) {
      // The kernel's timer may end one tick early.
      expect(elapsed).toBeGreaterThan(waits - 20);
      ours.clock.advance(waits - 1);
      expect(ours.reads).toEqual([]);
      ours.clock.advance(1);
    }
    expect(ours.reads).toEqual([buffer.toString('latin1', 0, bytesRead)]);
  });
});
