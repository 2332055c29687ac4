import { describe, expect, test, vi } from 'vitest';
import { PANE_OPTIONS } from '../../../src/discipline';
import { Harness } from './harness';
import { ERASE, Pane } from './pane';

describe('DISCARD', () => {
  test('toggles flusho, which drops output', async () => {
    const onChange = vi.fn();
    const pane = new Pane('', 40, { ...PANE_OPTIONS, onChange }).type('ab\x0f').print('lost\n');
    expect(pane.discipline.termios.flusho).toBe(true);
    pane.type('\x0f').print('kept\n');
    expect(pane.discipline.termios.flusho).toBe(false);
    expect(await pane.view()).toBe('ab^O\nkept\nab|');
    expect(pane.type('\r').reads).toEqual(['ab\n']);
    expect(onChange).toHaveBeenCalledTimes(2);
  });

  test.each(['x', '\r', '\x03'])('ends with any other key, such as %j', (key) => {
    expect(new Pane().type('\x0f', key).print('kept').screen).toContain('kept');
  });

  test('drops what was being held', () => {
    expect(new Pane().type('\x13').print('lost').type('\x0f\x0f\x11').screen).not.toContain('lost');
  });

  test('can be set as an attribute', () => {
    expect(new Pane('flusho').print('lost').stty('-flusho').print('kept').screen).toBe('kept');
  });

  test('is data without iexten, or without the option', () => {
    expect(new Pane('-iexten').type('\x0f\r').reads).toEqual(['\x0f\n']);
    const kernel = new Harness('flusho -echo').type('\x0f\r').print('kept');
    expect([kernel.reads, kernel.screen]).toEqual([['\x0f\n'], 'kept']);
  });
});

describe('STATUS', () => {
  const pane = (words = '') => new Pane(words, 40, { ...PANE_OPTIONS, status: () => 'ttyV0 · 9600 8N1' });

  test('prints its line, and then the typed one', async () => {
    const typed = pane().type('abc\x14', ERASE);
    expect(await typed.view()).toBe('abc\nttyV0 · 9600 8N1\nab|');
    expect(typed.type('\r').reads).toEqual(['ab\n']);
  });

  test('takes one clean row whatever the output flags are', async () => {
    expect(await pane('-onlcr olcuc').type('\x14').view()).toBe('ttyV0 · 9600 8N1\n|');
  });

  test('does not reveal a password', async () => {
    expect(await pane('-echo').type('secret\x14').stty('echo').type('\x14').view()).not.toContain('secret');
  });

  test('is data outside canonical mode, or with nothing to print', () => {
    expect(pane('-icanon').type('\x14').reads).toEqual(['\x14']);
    expect(new Pane().type('\x14\r').reads).toEqual(['\x14\n']);
  });
});

describe('a full line', () => {
  const full = 'a'.repeat(4095);

  test('rings for each byte too many, and does not echo it', async () => {
    const pane = new Pane('', 80).type(`${full}xy`);
    const onBell = vi.fn();
    pane.terminal.onBell(onBell);
    expect((await pane.view()).replaceAll('\n', '')).toBe(`${full}|`);
    expect(onBell).toHaveBeenCalledTimes(2);
    expect(pane.type(ERASE, 'z\r').reads).toEqual([`${full.slice(1)}z\n`]);
  });

  test('refuses the whole of a character that does not fit', () => {
    const pane = new Pane().type(`${full.slice(2)}漢`);
    expect(pane.screen).toBe(`${full.slice(2)}\x07`);
    expect(pane.type('é\r').reads).toEqual([`${full.slice(2)}é\n`]);
  });

  test('is not damaged by a doubled FF, as it is on Linux', () => {
    expect(new Harness('parmrk').type(full, Uint8Array.of(0xff), '\r').reads).toEqual([`${full}\n`]);
  });

  test('rings with echo off, but not without imaxbel', () => {
    expect(new Pane('-echo').type(`${full}x`).screen).toBe('\x07');
    expect(new Pane('-imaxbel').type(`${full}x`).screen).toBe(full);
  });
});
