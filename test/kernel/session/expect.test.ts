import { describe, expect, test } from 'vitest';
import { checkPatterns, expect as expectOn, Listener } from '../../../src/session';
import { connect, openSession, sendInPieces, socket } from '../../support/session';
import { blockHost } from '../../support/stall.mjs';
import { watchTimers } from '../../support/timers';
import { until } from '../../support/until.mjs';

describe('expect', () => {
  test.each([
    ['a prompt', '=> $', ['U-Boot\r\n=', '> '], ['=> '], 'U-Boot\n'],
    ['through colours', 'ok (\\d+)( s)?', ['\x1b[3', '2mo\x1b[0mk 4', '2\r\n'], ['ok 4', '4', ''], ''],
    [
      'several lines',
      '^one\\n(.*)\\nthree$',
      ['zero\r\none\r', '\ntwo\r\nthr', 'ee\r\n'],
      ['one\ntwo\nthree', 'two'],
      'zero\n',
    ],
    ['lines that end in CR', '^OK\\n> ', ['AT\rOK\r> '], ['OK\n> '], 'AT\n'],
    ['a corrected line', '^help$', ['hex\b \bl', 'p'], ['help'], ''],
    ['half a character', 'é!', [Buffer.of(0xc3), Buffer.of(0xa9, 0x21)], ['é!'], ''],
    ['case exactly', 'ok', ['OK ok'], ['ok'], 'OK '],
    ['any case if told', '(?i)ok', ['is OK'], ['OK'], 'is '],
  ])('matches %s', async (_, pattern, pieces, match, before) => {
    const board = await connect();
    const waiting = expectOn(board.session, 'script', pattern);
    await sendInPieces(board, pieces);
    expect(await waiting).toEqual({ index: 0, match, before });
  });

  test('tells which pattern came first', async () => {
    const { far, session } = await connect();
    const waiting = expectOn(session, 'script', ['(?s)start.*PASS', 'FAIL']);
    await far.send('start\r\nFAIL\r\nPASS\r\n');
    expect((await waiting).index).toBe(1);
  });

  test('misses no quick answer, and takes no old one', async () => {
    const { far, session } = await connect();
    for (let round = 0; round < 100; round++) {
      const waiting = expectOn(session, 'script', 'is (\\d+);', { send: '?' });
      await far.receive(1);
      await far.send(`is ${round};`);
      expect((await waiting).match[1]).toBe(String(round));
    }
  });

  test('does not take for its answer what was read while the host was stalled', async () => {
    const { far, session } = await connect();
    void far.send('is old;');
    blockHost(500);
    const waiting = expectOn(session, 'script', 'is (\\w+);', { send: '?' });
    await far.receive(1);
    await far.send('is new;');
    expect((await waiting).match[1]).toBe('new');
  });

  test('does not time out because the host was stalled', async () => {
    const { far, session } = await connect();
    const waiting = expectOn(session, 'script', 'done', { timeout: 200 });
    void far.send('done');
    blockHost(500);
    expect((await waiting).match).toEqual(['done']);
  });

  test('names the patterns and the last lines at its timeout, and leaves no timer', async () => {
    const { far, session } = await connect();
    const timers = watchTimers(/src.session.expect/);
    const waiting = expectOn(session, 'script', ['PASS', 'FAIL'], { timeout: 1000 });
    await far.send('1\r\n2\r\n\x1b[31m3\r\n4\r\n\r\n5\r\n> ');
    await expect(waiting).rejects.toThrow(
      '"PASS" or "FAIL" did not come within 1 s. Last received: "2", "3", "4", "5", "> ".',
    );
    await until('its timers to end', () => timers.live() === 0);
    timers.stop();
  });

  test('waits through a replug, and does not join the lines on either side of it', async () => {
    const board = socket();
    const first = board.plug();
    const { session, reaches, shows } = await openSession({ device: board.path });
    const waiting = expectOn(session, 'script', '^ready');
    await first.send('reboo');
    await shows('reboo');
    board.unplug(first);
    await reaches('waiting');
    const second = board.plug();
    await reaches('connected');
    await second.send('ready');
    expect((await waiting).before).toBe('reboo\n');
  });

  test("sees a program's last words, and ends with the session", async () => {
    const { session } = await openSession({ command: ['sh', '-c', 'read line; printf bye'] });
    const [bye, never] = [expectOn(session, 'script', 'bye', { send: '\r' }), expectOn(session, 'script', 'never')];
    await expect(never).rejects.toThrow(/closed before "never" came.*"bye"/);
    expect((await bye).index).toBe(0);
    await expect(expectOn(session, 'script', 'x')).rejects.toThrow('closed');
  });

  test('fails with a send that fails, and takes back one that is held when it is cancelled', async () => {
    const { far, session } = await connect();
    await session.by('person').flow('port', 'TCOOFF');
    const cancel = new AbortController();
    const waiting = expectOn(session, 'script', 'x', { send: 'held', signal: cancel.signal });
    cancel.abort(new Error('Enough.'));
    await expect(waiting).rejects.toThrow('Enough.');
    await session.by('person').flow('port', 'TCOON');
    await session.by('person').write(Buffer.from('next'));
    expect(String(await far.receive(4))).toBe('next');
    await session.by('person').release();
    await expect(expectOn(session, 'script', 'x', { send: 'a' })).rejects.toThrow('released');
  });

  test.each([
    ['(', {}, 'not a regular expression'],
    [/x/, {}, 'A pattern is a string'],
    [[], {}, '1 to 50'],
    ['', {}, 'empty'],
    ['x', { timeout: -1 }, 'milliseconds'],
    ['x', { send: 1 }, 'send takes'],
  ])('refuses %s with %j, and sends nothing', async (pattern, options, cause) => {
    const { session } = await connect();
    await expect(expectOn(session, 'script', pattern, { send: 'x', ...options } as never)).rejects.toThrow(cause);
    expect(session.counts.sent).toBe(0);
  });

  test('finds the end of a flood, and keeps only its tail', async () => {
    const script = 'read line; yes 0123456789abcdefghijklmnopqrstuvwxyz | head -n 200000; echo END 7; read line';
    const { session } = await openSession({ command: ['sh', '-c', script] });
    const { match, before } = await expectOn(session, 'script', 'z\\nEND (\\d)', { send: '\r', timeout: 600_000 });
    expect(match[1]).toBe('7');
    expect(before.length).toBeGreaterThanOrEqual(48 * 1024);
    expect(before.length).toBeLessThan(1024 * 1024);
  });
});

describe('one wait after another', () => {
  async function listening() {
    const board = await connect();
    const listener = new Listener(board.session);
    return { board, next: (pattern: string) => listener.expect(checkPatterns(pattern), 10_000) };
  }

  test('sees what came between them, and nothing twice', async () => {
    const { board, next } = await listening();
    await sendInPieces(board, ['a=1 a=2\r\na=3']);
    for (const value of ['1', '2', '3']) expect((await next('a=(\\d)')).match[1]).toBe(value);
    await sendInPieces(board, ['\r', '\na=4']);
    expect(await next('a=(\\d)')).toMatchObject({ before: '\n', match: ['a=4', '4'] });
  });

  test('takes a prompt once however it is redrawn, and all of a line that replaces it', async () => {
    const { board, next } = await listening();
    await sendInPieces(board, ['uart:~$ ']);
    await next('\\$ $');
    await sendInPieces(board, ['\r\x1b[Kuart:~$ x', '\r\x1b[Kunit 1 is up\r\n']);
    expect(await next('.+')).toMatchObject({ before: '', match: ['unit 1 is up'] });
  });
});
