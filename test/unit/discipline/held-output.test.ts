import { getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { MOST_HELD_OUTPUT } from '../../../src/discipline/held-output';
import { Harness } from './harness';
import { Pane } from './pane';

const holding = (words = '') => new Harness(words).type('\x13').print('held\n');

describe('stopped output', () => {
  test('is counted and reported, and resumes with echo first', () => {
    const seen: boolean[] = [];
    const tty: Harness = new Harness('', { onChange: () => seen.push(tty.discipline.outputHeld) });
    tty.type('\x13').print('one', 'two').type('a', 'b', '\x13');
    expect([tty.screen, tty.discipline.heldBytes]).toEqual(['', 8]);
    expect([tty.type('\x11c').screen, tty.discipline.heldBytes]).toEqual(['abonetwoc', 0]);
    expect(seen).toEqual([true, false]);
  });

  test('resumeOutput lifts both STOP and TCOOFF', () => {
    const tty = holding();
    tty.discipline.flow('TCOOFF');
    expect(tty.type('\x11').discipline.outputHeld).toBe(true);
    tty.discipline.resumeOutput();
    expect([tty.screen, tty.discipline.outputHeld]).toEqual(['held\r\n', false]);
  });

  test('is copied, so the caller may reuse its buffer', () => {
    const tty = new Harness().type('\x13');
    const buffer = Buffer.from('one');
    tty.discipline.output(buffer);
    buffer.fill('x');
    expect(tty.type('\x11').screen).toBe('one');
  });

  test.each([1000, 3 * MOST_HELD_OUTPUT])('keeps the newest, and says how much it lost, in chunks of %i', (size) => {
    const flood = Buffer.from(Array.from({ length: 300_000 }, (_, index) => `${index},`).join(''));
    const tty = new Harness().type('\x13');
    for (let start = 0; start < flood.length; start += size) tty.print(flood.subarray(start, start + size));
    expect(tty.discipline.heldBytes).toBe(MOST_HELD_OUTPUT);
    const lost = flood.length - MOST_HELD_OUTPUT;
    const [, notice, rest] = tty.type('\x11').screen.split('\r\n');
    expect(notice).toBe(`[${lost} bytes of output skipped while output was held]`);
    expect(rest === flood.toString('latin1', lost)).toBe(true);
  });

  test('the notice is visible even if the gap took the end of an escape sequence', async () => {
    const pane = new Pane('-icanon -echo', 80).print('\x1b]0;tit').type('\x13');
    pane.print('le\x07', '\0'.repeat(MOST_HELD_OUTPUT - 2), 'ok').type('\x11');
    expect(await pane.view()).toBe('[3 bytes of output skipped while output was held]\nok|');
  });

  test('echo has a bound too, and every byte is either shown or counted', () => {
    const tty = new Harness('-icanon').type('\x13', 'a'.repeat(200_000));
    expect(tty.discipline.heldBytes).toBeLessThan(70_000);
    const [, notice, rest] = tty.type('\x11').screen.split('\r\n');
    expect(notice).toBe(`[${200_000 - rest!.length} bytes of echo skipped while output was held]`);
  });
});

describe('setAttributes', () => {
  test.each(['TCSANOW', 'TCSADRAIN', 'TCSAFLUSH'] as const)('%s is synchronous when nothing is held', async (when) => {
    const tty = new Harness().type('\x13');
    const done = tty.set('-echo', when);
    expect(tty.discipline.termios.echo).toBe(false);
    await done;
  });

  test('TCSANOW does not wait, and applies to what is held', () => {
    expect(holding().stty('olcuc').type('\x11').screen).toBe('HELD\r\n');
  });

  test('TCSADRAIN falls between the output before it and the output after it', async () => {
    const tty = holding().type('ab');
    const done = tty.set('olcuc', 'TCSADRAIN');
    tty.print('later');
    expect(tty.discipline.termios.olcuc).toBe(false);
    expect(tty.type('\x11').screen).toBe('abheld\r\nLATER');
    await done;
    expect(tty.type('\r').reads).toEqual(['ab\n']);
  });

  test('TCSAFLUSH discards the line when its wait is over', async () => {
    const tty = holding().type('ab');
    const done = tty.set('-icanon', 'TCSAFLUSH');
    tty.type('cd\x11ef');
    await done;
    expect(tty.reads).toEqual(['ef']);
  });

  test('held echo alone is waited for', async () => {
    const tty = new Harness().type('\x13a');
    const done = tty.set('olcuc', 'TCSADRAIN');
    expect(tty.type('\x11b').screen).toBe('aB');
    await done;
  });

  test('waiting changes apply in order, each to the attributes of its moment', async () => {
    const tty = holding();
    const done = [tty.set('min 2 time 7', 'TCSADRAIN'), tty.set('min 3', 'TCSAFLUSH')];
    tty.stty('-isig').type('\x11');
    await Promise.all(done);
    expect(tty.discipline.termios).toMatchObject({ min: 3, time: 7, isig: false });
  });

  test('an abort rejects with its reason, and changes nothing', async () => {
    const tty = holding().type('ab');
    const controller = new AbortController();
    const aborted = tty.set('-echo', 'TCSAFLUSH', controller.signal);
    const next = tty.set('olcuc', 'TCSADRAIN');
    controller.abort('cancelled');
    await expect(aborted).rejects.toBe('cancelled');
    await expect(tty.set('-echo', 'TCSANOW', controller.signal)).rejects.toBe('cancelled');
    tty.type('\x11\r');
    await next;
    expect(tty.discipline.termios).toMatchObject({ echo: true, olcuc: true });
    expect(tty.reads).toEqual(['ab\n']);
  });

  test('a function that throws rejects its own change only, and flushes nothing', async () => {
    const tty = holding().type('ab');
    const bad = tty.set('nonsense', 'TCSAFLUSH');
    const good = tty.set('-echo', 'TCSADRAIN');
    tty.type('\x11\r');
    await expect(bad).rejects.toThrow('nonsense');
    await good;
    expect(tty.reads).toEqual(['ab\n']);
  });

  test('a change is reported once, waiting or not', async () => {
    const onChange = vi.fn();
    const tty = new Harness('', { onChange }).type('abc').print('x').stty('-echo');
    expect(onChange).toHaveBeenCalledTimes(1);
    const done = tty.type('\x13').print('x').set('echo', 'TCSADRAIN');
    tty.type('\x11');
    await done;
    expect(onChange).toHaveBeenCalledTimes(3);
  });
});

describe('drain', () => {
  test.each<[string, (tty: Harness) => unknown, string]>([
    ['START', (tty) => tty.type('\x11'), 'held\r\n'],
    ['clearing IXON', (tty) => tty.stty('-ixon'), 'held\r\n'],
    ['TCOFLUSH', (tty) => tty.discipline.flush('TCOFLUSH'), ''],
  ])('waits until %s, and lets go of its signal', async (_name, release, screen) => {
    const tty = holding();
    const { signal } = new AbortController();
    const drained = tty.discipline.drain(signal).then(() => 'drained');
    expect(await Promise.race([drained, new Promise((resolve) => setImmediate(resolve, 'waiting'))])).toBe('waiting');
    release(tty);
    expect([await drained, tty.screen]).toEqual(['drained', screen]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('is rejected by dispose, after which nothing comes out', async () => {
    const tty = holding();
    const drained = tty.discipline.drain();
    tty.discipline.dispose();
    await expect(drained).rejects.toThrow('disposed');
    await expect(tty.set('-echo', 'TCSANOW')).rejects.toThrow('disposed');
    tty.type('\x11a\r').print('b').discipline.resumeOutput();
    expect([tty.screen, tty.reads]).toEqual(['', []]);
  });
});
