import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cursor } from '../../../src/record/cursor';
import { isDeviceOutput, type Entry } from '../../../src/record/entries';
import { SessionRecord } from '../../../src/record/record';
import { FROM_DEVICE, FROM_PERSON } from '../../support/traffic';

const MIB = 1024 * 1024;
const receive = (record, bytes, time = 1) => record.addData({ ...FROM_DEVICE, bytes: Buffer.from(bytes) }, time);
const send = (record, bytes, time = 1) => record.addData({ ...FROM_PERSON, bytes: Buffer.from(bytes) }, time);

function* rest(cursor: Cursor) {
  while (!cursor.isAtEnd) yield* cursor.next();
}

const outputOf = (entries: Entry[]) => Buffer.concat(entries.filter(isDeviceOutput).map(({ bytes }) => bytes));

test('the past has the entries that the present had, whenever it is read', () => {
  const time = fc.double({ min: 1e12, max: 2e12, noNaN: true });
  const size = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 40_000 }));
  const kinds = ['receive', 'send', 'block', 'hand back', 'note', 'lost', 'change', 'read', 'many'];
  const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), size, time), { maxLength: 60 });
  const property = fc.property(steps, (all) => {
    const record = new SessionRecord();
    const cursor = new Cursor(record);
    const [present, past]: [Entry[], Entry[]] = [[], []];
    record.onEntry((entry) => present.push(entry));
    for (const [kind, count, at] of all) {
      const bytes = randomBytes(count);
      if (kind === 'receive') receive(record, bytes, at);
      else if (kind === 'send') send(record, bytes, at);
      else if (kind === 'block') record.addData({ ...FROM_DEVICE, whose: 'transfer', bytes }, at);
      else if (kind === 'hand back') record.addData({ ...FROM_DEVICE, isHandedBack: true, bytes }, at);
      else if (kind === 'note') record.addNote(String(count));
      else if (kind === 'lost') record.addBoundary({ cause: 'lost' });
      else if (kind === 'change') record.changeConditions({ characterMs: count });
      else if (kind === 'read') past.push(...cursor.next());
      else for (let index = 0; index < 900; index++) (index % 7 ? receive : send)(record, 'x', at + index);
    }
    const spelled = (entry) => JSON.stringify({ ...entry, bytes: entry.bytes?.toString('base64') });
    expect([...past, ...rest(cursor)].map(spelled)).toEqual(present.map(spelled));
  });
  fc.assert(property, { numRuns: 40 });
});

test.each([1, 61, 100_000, 5 * MIB])(
  '4 MiB are kept from reads of %i bytes, and the rest is said to be gone',
  (size) => {
    const record = new SessionRecord();
    const stream = randomBytes(5 * MIB);
    for (let at = 0; at < stream.length; at += size)
      record.addData({ ...FROM_DEVICE, bytes: stream.subarray(at, at + size) }, 1e12 + at);

    const kept = Buffer.alloc(4 * MIB);
    const others: Entry[] = [];
    let length = 0;
    for (const entry of rest(new Cursor(record))) {
      if (entry.kind !== 'data') others.push(entry);
      else length += Buffer.from(entry.bytes).copy(kept, length);
    }
    expect(kept.equals(stream.subarray(MIB))).toBe(true);
    expect(others).toMatchObject([{ cause: 'gone', text: expect.stringContaining('1,048,576 bytes were dropped') }]);
  },
);

test('sending, transfers, notes and changes never push out what was received', () => {
  const record = new SessionRecord();
  receive(record, 'Guru Meditation');
  send(record, Buffer.alloc(5 * MIB));
  record.addData({ ...FROM_DEVICE, whose: 'transfer', bytes: Buffer.alloc(5 * MIB) }, 1);
  for (let count = 0; count < 30_000; count++) {
    record.addNote('A client has connected.');
    record.addChange({ lines: { dtr: count % 2 === 0 } });
  }
  const entries = [...rest(new Cursor(record))];
  expect(String(outputOf(entries))).toBe('Guru Meditation');
  expect(entries.length).toBeLessThan(21_000);
});

test('output is forgotten with its boundaries, so that the past joins no lines', () => {
  const record = new SessionRecord();
  for (let count = 0; count < 12_000; count++) {
    receive(record, 'a');
    record.addBoundary({ cause: 'lost' });
  }
  const kinds = [...rest(new Cursor(record))].map((entry) => (entry.kind === 'data' ? 'a' : '|')).join('');
  expect(kinds).toMatch(/^\|(a\|){5000,}$/);
});

test('readers get the same order although one adds entries and another throws', () => {
  const logged = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => logged.mockRestore());
  const record = new SessionRecord();
  const seen: string[][] = [[], []];
  record.onEntry((entry) => seen[0]!.push(entry.kind));
  record.onEntry((entry) => entry.kind === 'data' && record.addNote('answered'));
  record.onEntry(() => {
    throw new Error('A fault in a reader.');
  });
  record.onEntry((entry) => seen[1]!.push(entry.kind));
  receive(record, 'a');
  expect(seen).toEqual(Array(2).fill(['data', 'note']));
  expect(logged).toHaveBeenCalledTimes(2);
});

test('an answer is not stamped before its request, but what was read long before keeps its time', () => {
  const record = new SessionRecord();
  send(record, '?', 1000);
  receive(record, 'read during a stall', 400);
  receive(record, 'shares the stamp of an earlier read', 999.8);
  expect([...rest(new Cursor(record))].map(({ time }) => time)).toEqual([1000, 400, 1000]);
});
