import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { RecentTraffic } from '../../../src/session/recent-traffic';

test.each([
  ['a little', 3, 10, 30],
  ['more bytes than fit', 1000, 7001, 4 * 1024 * 1024],
  ['more entries than fit', 70_000, 2, 65_535 * 2],
])('of %s, the newest is kept, with its times and directions', (_, count, size, keptBytes) => {
  const [recent, stream] = [new RecentTraffic(), randomBytes(count * size)];
  const entry = (index) =>
    ({
      direction: index % 2 ? 'sent' : 'received',
      bytes: stream.subarray(index * size, (index + 1) * size),
      time: index,
    }) as const;
  for (let index = 0; index < count; index++) recent.add(entry(index));

  const kept = recent.snapshot();
  expect(Buffer.concat(kept.map(({ bytes }) => bytes)).equals(stream.subarray(-keptBytes))).toBe(true);
  expect(kept.slice(-2)).toEqual([entry(count - 2), entry(count - 1)]);
  expect(recent.isComplete).toBe(keptBytes === stream.length);
});
