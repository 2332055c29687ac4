import { describe, expect, test } from 'vitest';
import { ESCAPE_TIMEOUT } from '../../../src/discipline/escape-keys';
import { MOST_HISTORY_LINES } from '../../../src/discipline/history';
import { DOWN, ERASE, Pane, UP } from './pane';

describe('history', () => {
  test('Up and Down walk through earlier lines and back to the draft', async () => {
    const pane = new Pane().type('first\r', '漢字 two\r', '\r', '漢字 two\r').print('\x1b[2J\x1b[H> ').type('dra');
    const views: string[] = [];
    for (const key of [UP, '\x1bOA', UP, DOWN, '\x1bOB', DOWN]) views.push(await pane.type(key).view());
    expect(views).toEqual(['> 漢字 two|', '> first|', '> first|', '> 漢字 two|', '> dra|', '> dra|']);
  });

  test('a recalled line can be edited and sent, and the original stays', () => {
    expect(new Pane().type('AT+1\r', UP, ERASE, '2\r', UP, UP, '\r').reads).toEqual(['AT+1\n', 'AT+2\n', 'AT+1\n']);
  });

  test('a short line replaces one that wrapped', async () => {
    expect(await new Pane('', 10).type('ab\r', '0123456789012345', UP).view()).toBe('ab\nab|');
  });

  test('never holds a line of which any part was typed with echo off', () => {
    const pane = new Pane().type('user\r').stty('-echo').type('secret\r', 'half').stty('echo').type('way\r');
    pane.type(UP, '\r');
    expect(pane.reads).toEqual(['user\n', 'secret\n', 'halfway\n', 'user\n']);
    expect(pane.secrets).toEqual([false, true, true, false]);
    expect(pane.discipline.lineIsSecret).toBe(false);
  });

  test('recalls nothing at a password prompt', () => {
    expect(new Pane().type('user\r').stty('-echo').type(UP, 'pw\r').reads).toEqual(['user\n', 'pw\n']);
  });

  test('forgets the oldest lines', () => {
    const pane = new Pane();
    for (let line = 0; line < MOST_HISTORY_LINES + 5; line++) pane.type(`${line}\r`);
    expect(pane.type(UP.repeat(2 * MOST_HISTORY_LINES), '\r').reads.at(-1)).toBe('5\n');
  });

  test('is not changed by a reader that overwrites its line', () => {
    const pane = new Pane().type('abc\r');
    pane.delivered[0]!.fill(0x21);
    expect(pane.type(UP, '\r').reads.at(-1)).toBe('abc\n');
  });
});

describe('escape keys', () => {
  const keys = ['\x1b[C', '\x1b[1;5C', '\x1b[3~', '\x1b[15;2~', '\x1bOP', '\x1b[200~', '\x1b[201~', '\x1b[?1;2c'];

  test.each([...keys, '\x1bx', '\x1bé', '\x1b\x1b[C', '\x1b]11;rgb:0/0/0\x07', '\x1bP>|x\x1b\\'])(
    '%j leaves no litter',
    async (key) => {
      const pane = new Pane().type(`a${key}b`);
      expect(await pane.view()).toBe('ab|');
      expect(pane.type('\r').reads).toEqual(['ab\n']);
    },
  );

  test.each(keys)('%j leaves none when it arrives a byte at a time', (key) => {
    expect(new Pane().type('a', ...key, 'b\r').reads).toEqual(['ab\n']);
  });

  test('pasted text is kept without its marks', () => {
    expect(new Pane().type('\x1b[200~one\rtwo\x1b[201~\r').reads).toEqual(['one\n', 'two\n']);
  });

  test('a lone Esc does not eat the next key', () => {
    expect(new Pane().type('\x1b', 'a', '\x1b', '\r').reads).toEqual(['a\n']);
  });

  test.each(['\x1b', '\x1b[', '\x1bO'])('after a pause, %j is over and no timer is left', (key) => {
    const pane = new Pane().type(key);
    pane.clock.advance(ESCAPE_TIMEOUT);
    expect(pane.clock.pending).toBe(0);
    expect(pane.type('[', 'A\r').reads).toEqual(['[A\n']);
  });

  test('a signal cuts a sequence short', () => {
    const pane = new Pane().type('\x1b[1\x03', 'A\r');
    expect([pane.signals, pane.reads]).toEqual([['SIGINT'], ['A\n']]);
  });

  test('ESC gets through when quoted, given a role, or outside canonical mode', () => {
    expect(new Pane().type(`\x16${UP}\r`).reads).toEqual([`${UP}\n`]);
    expect(new Pane('eol ^[').type('a\x1b').reads).toEqual(['a\x1b']);
    expect(new Pane('-icanon').type(UP).reads).toEqual([UP]);
  });
});
