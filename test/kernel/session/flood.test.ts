import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recentText } from '../../../src/features/views/recent-text';
import { prepareSession } from '../../support/headless-session';
import { connect, createFarEnd, scratchFolder } from '../../support/session';
import { watchTimers } from '../../support/timers';
import { until } from '../../support/until.mjs';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const numberedLines = (count) =>
  Buffer.from(
    Array.from(
      { length: count },
      (_, index) => `\x1b[32m${String(index).padStart(8, '0')}\x1b[0m ${'x'.repeat(61)}\n`,
    ).join(''),
  );

test.each([{}, { timestamps: 'clock' }, { mode: 'line' }])(
  'a pane that cannot keep up skips to the present, while the log and the API get every byte (%j)',
  async (profile) => {
    const log = join(scratchFolder(), 'flood.log');
    const { far, session, thaw, shows, received } = await connect({ ...profile, log }, { isFrozen: true });
    const flood = numberedLines(100_000);
    await far.send(flood);
    await until('every byte', () => session.counts.received === flood.length);

    expect(thaw()).toBeLessThan(600_000);
    await shows('00099999');
    await session.close();
    expect([digest(received()), digest(readFileSync(log))]).toEqual([digest(flood), digest(flood)]);
    expect(session.counts.sent).toBe(0);
  },
);

test('what was skipped and what was shown add up', async () => {
  const far = createFarEnd();
  const { session, start } = await prepareSession({ device: far.path });
  start();
  await far.send(Buffer.alloc(5_000_000, '@'));
  await until('every byte', () => session.counts.received === 5_000_000);

  let shown = '';
  session.pane.open((text) => {
    shown += text;
    setImmediate(() => session.pane.input('\x1b[0n'.repeat(text.split('\x1b[5n').length - 1)));
  });
  await session.close();
  await until('the last notice', () => shown.includes('Disconnected'));
  session.pane.dispose();
  const skipped = Number(/Skipped ([\d,]+) bytes/.exec(shown)![1]!.replaceAll(',', ''));
  expect(shown.split('@').length - 1 + skipped).toBe(5_000_000);
});

test('Disconnect does not wait for the pane', async () => {
  const { far, session } = await connect({}, { isFrozen: true });
  await far.send(numberedLines(50_000));
  await session.close();
  expect([session.state, far.isLocked()]).toEqual(['closed', false]);
});

test('during a flood the device gets the answers to its own status requests, and none to ours', async () => {
  const { far, session, shows } = await connect();
  for (let round = 0; round < 5; round++) {
    await far.send(`${'some text\n'.repeat(20_000)}\x1b[5nround ${round}\n`);
    await shows(`round ${round}`);
  }
  await session.by('person').write(Buffer.from('$'));
  const expected = `${'\x1b[0n'.repeat(5)}$`;
  expect(await far.receiveLike(expected)).toBe(expected);
});

test('recent output is bounded, and ends with the newest', async () => {
  const { far, session, view } = await connect({}, { isFrozen: true });
  await far.send(numberedLines(100_000));
  await until('every byte', () => session.counts.received === 8_000_000);
  const text = await recentText(session, view.settings);
  expect(text.length).toBeLessThan(4.2e6);
  expect(text.slice(-71)).toBe(`00099999 ${'x'.repeat(61)}\n`);
});

test('an idle session has no timer', async () => {
  const timers = watchTimers();
  const { far, type, shows } = await connect({ log: join(scratchFolder(), 'idle.log'), timestamps: 'clock' });
  type('a');
  await far.send('hello');
  await shows('hello');
  await until('the timers to end', () => timers.live() === 0).finally(timers.stop);
  expect(timers.started()).toBeGreaterThan(0);
});
