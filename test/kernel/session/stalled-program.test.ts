import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSession, scratchFolder } from '../../support/session';
import { blockHost } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';

const lines = (bytes: number) => `${'x'.repeat(79)}\n`.repeat(bytes / 80);

/** All that the pane writes, with a terminal that takes a moment to answer. */
function watchPane({ pane }) {
  const seen = { text: '' };
  pane.open((text: string) => {
    seen.text += text;
    text.match(/\x1b\[5n/g)?.forEach(() => setTimeout(() => pane.input('\x1b[0n'), 20));
  });
  return seen;
}
const skips = ({ text }) => text.match(/Skipped [\d,]+ bytes/g) ?? [];

test('Ctrl+C stops a program that began to flood during a stall, with at most 2 MiB to sit through', async () => {
  const cwd = scratchFolder();
  const script = `echo READY; until [ -e go ]; do sleep 0.01; done; exec yes ${'x'.repeat(79)}`;
  const { session, type, shows, reaches } = await openSession({ command: ['sh', '-c', script], cwd });
  await shows('READY');
  writeFileSync(join(cwd, 'go'), '');
  blockHost(2000);
  type('\x03');
  await reaches('closed');
  expect(session.counts.received).toBeLessThan(2.25 * 1024 * 1024);
});

test("a program's output is not skipped when a file is cancelled after a stall", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'data'), `${lines(4_000_000)}END\n`);
  const script = 'echo READY; until [ -e go ]; do sleep 0.01; done; cat data; sleep 60';
  const { session, shows } = await openSession({ command: ['sh', '-c', script], cwd });
  await shows('READY');
  const seen = watchPane(session);
  writeFileSync(join(cwd, 'go'), '');
  blockHost(2000);
  await session
    .by('person')
    .withLease('Sending a file', () => Promise.reject(new Error('Cancelled')), { kind: 'file' })
    .catch(() => {});
  await until('the end', () => seen.text.includes('END'));
  expect(skips(seen)).toEqual([]);
});
