// Every reader of the record must make the same of damage, and of what is no longer kept.
import { expect, test } from 'vitest';
import { Output } from '../../../src/features/agents/output';
import { follow, PlotFeed } from '../../../src/features/plot/feed';
import { recentText } from '../../../src/features/views/recent-text';
import { expect as expectText } from '../../../src/session';
import { connect, sendInPieces } from '../../support/session';
import { FROM_DEVICE } from '../../support/traffic';
import { until } from '../../support/until.mjs';
import { outcome } from './scripting';

/** A pty cannot damage a byte, so this is what a UART with `parmrk` would deliver. */
function receiveMarked(session, text: string) {
  session.record.changeConditions({ marksErrors: true });
  session.record.addData({ ...FROM_DEVICE, bytes: Buffer.from(text, 'latin1') }, Date.now());
}

test('the plot joins no digits across a damaged byte', async () => {
  const { session } = await connect();
  receiveMarked(session, 'v=1\xff\x0023\nv=6\n');
  const feed = new PlotFeed();
  const values: number[] = [];
  const following = follow(session.record, feed, () => {
    for (const series of feed.takeBatch().series) values.push(...series.values);
  });
  await until('the last value', () => values.includes(6)).finally(() => following.dispose());
  expect(values).not.toContain(13);
});

test('an expect does not match across a damaged byte', async () => {
  const { session } = await connect();
  const waiting = outcome(expectText(session, 'script', 'errors=0\\n'));
  receiveMarked(session, 'errors=\xff\x0010\n');
  await session.close();
  expect(await waiting).not.toBe('passed');
});

test('output keeps its encoding after many changes of the modem lines', async () => {
  const opened = await connect({ encoding: 'latin1' });
  await sendInPieces(opened, [Buffer.from('21\xb0C\n', 'latin1')]);
  for (let count = 0; count < 10_000; count++) opened.session.record.addChange({ lines: { rts: count % 2 === 0 } });
  const output = new Output(opened.session);
  await output.settle();
  expect(output.read(0).text).toBe('21°C\n');
});

test('Open Recent Output as hex says when sent bytes are gone', async () => {
  const { session, far, view } = await connect({}, { isFrozen: true });
  const count = 4 * 1024 * 1024 + 5;
  await Promise.all([session.by('person').write(Buffer.alloc(count, 'x')), far.receive(count)]);
  const text = await recentText(session, { ...view.settings, view: 'hex' });
  expect(text.slice(0, 200)).toContain('dropped');
});
