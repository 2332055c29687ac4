import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assertOutlastsStall, assertOwnTimes, blockHost, planFor } from '../support/stall.mjs';
import { onReceived } from '../support/traffic';
import { far } from './support/far';
import { script } from './support/programs';
import { openSession, test } from './support/suite';

test('with the host blocked for 3 s, every line of a COM port arrives with its own time', async () => {
  await far.plug();
  const [path, plan] = [join(mkdtempSync(join(tmpdir(), 'stall')), 'com.log'), planFor(460800)];
  await openSession({ device: 'COM12', log: { path, format: 'text' } });
  await far.sendSteadily(plan);
  await assertOutlastsStall(path, plan);
});

test('with the host blocked for 3 s, every line of a program arrives with its own time', async () => {
  const source = 'let n = 0; setInterval(() => n < 40 && say("<" + n++ + ":" + Date.now() + ">"), 100)';
  const { session, shows } = await openSession({ command: script(source) });
  // A console sends a screen, and may draw a line again.
  const delays = new Map<number, number>();
  let text = '';
  onReceived(session, (bytes, time) => {
    text += Buffer.from(bytes).toString();
    for (const [, number, sent] of text.matchAll(/<(\d+):(\d+)>/g))
      if (!delays.has(Number(number))) delays.set(Number(number), time - Number(sent));
  });
  await shows('<0:');
  blockHost();
  await shows(/<39:\d+>/);
  assert.deepEqual([...delays.keys()], [...Array(40).keys()]);
  assertOwnTimes([...delays.values()]);
});
