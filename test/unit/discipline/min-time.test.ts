import { expect, test, vi } from 'vitest';
import { LineDiscipline } from '../../../src/discipline';
import { PTY_DEFAULTS, applyStty } from '../../../src/termios';
import { Harness } from './harness';

const batching = (min: number, time: number) => new Harness(`-icanon -echo min ${min} time ${time}`);

test.each([0, 5])('MIN 0 with TIME %i delivers each key at once, and never an empty read', (time) => {
  const tty = batching(0, time).type('a', '', 'bc', '\x13');
  expect(tty.clock.pending).toBe(0);
  tty.stty('time 1').clock.advance(60_000);
  expect(tty.reads).toEqual(['a', 'bc']);
});

test('MIN alone waits for that many bytes, with no timer', () => {
  const tty = batching(3, 0).type('a', 'b');
  expect([tty.reads, tty.clock.pending]).toEqual([[], 0]);
  expect(tty.type('c', 'defgh').reads).toEqual(['abc', 'defgh']);
});

test('TIME starts with the first byte, and restarts with each further one', () => {
  const tty = batching(5, 2);
  expect(tty.clock.pending).toBe(0);
  tty.type('a').clock.advance(199);
  tty.type('b').clock.advance(199);
  tty.type('\x11');
  expect(tty.reads).toEqual([]);
  tty.clock.advance(1);
  expect([tty.reads, tty.clock.pending]).toEqual([['ab'], 0]);
});

test.each<[string, (tty: Harness) => unknown, string[]]>([
  ['reaching MIN', (tty) => tty.type('cde'), ['abcde']],
  ['lowering MIN', (tty) => tty.stty('min 2'), ['ab']],
  ['setting ICANON', (tty) => tty.stty('icanon'), ['ab']],
  ['clearing TIME', (tty) => tty.stty('time 0'), []],
  ['a signal', (tty) => tty.type('\x03'), []],
  ['a flush', (tty) => tty.discipline.flush('TCIFLUSH'), []],
  ['disposal', (tty) => tty.discipline.dispose(), []],
])('%s stops the timer', (_name, act, reads) => {
  const tty = batching(5, 2).type('ab');
  act(tty);
  expect([tty.reads, tty.clock.pending]).toEqual([reads, 0]);
});

test('a line released by clearing ICANON waits for MIN or TIME, and stays secret', () => {
  const tty = new Harness('-echo').type('pw').stty('-icanon min 5 time 1');
  expect(tty.reads).toEqual([]);
  tty.clock.advance(100);
  expect([tty.reads, tty.secrets]).toEqual([['pw'], [true]]);
});

test('a read that needed processing holds at most 4,095 bytes', () => {
  const { reads } = batching(1, 0).type('a'.repeat(5000));
  expect(reads.map((read) => read.length)).toEqual([4095, 905]);
});

test('the default clock is setTimeout', ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const deliver = vi.fn();
  const discipline = new LineDiscipline(applyStty(PTY_DEFAULTS, 'raw min 9 time 3'), {
    screen() {},
    deliver,
    signal() {},
  });
  discipline.input(Uint8Array.of(1));
  discipline.input(Uint8Array.of(2));
  expect(vi.getTimerCount()).toBe(1);
  vi.advanceTimersByTime(300);
  expect(deliver.mock.calls).toEqual([[Uint8Array.of(1, 2)]]);
});
