import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PANE_OPTIONS } from '../../../src/discipline';
import { bytewise } from './scenario';
import { ERASE, Pane, createTerminal, render } from './pane';

describe('output', () => {
  test.each([
    ['multi-byte characters', Buffer.from('ã€通😀'), 'ã€通😀|'],
    ['malformed bytes', Buffer.from('\xff\xfe\x80\xc3ok', 'latin1'), '����ok|'],
    ['a prompt with no newline', Buffer.from('login: '), 'login: |'],
    ['a progress count', Buffer.from('10%\r20%\r'), '|20%'],
    ['a bare newline', Buffer.from('a\nb'), 'a\nb|'],
    ['CR and LF', Buffer.from('a\r\nb'), 'a\nb|'],
  ])('shows %s at once, a byte at a time', async (_name, bytes, expected) => {
    expect(await new Pane().print(...bytewise(bytes)).view()).toBe(expected);
    expect(await new Pane('-icanon -echo').print(...bytewise(bytes)).view()).toBe(expected);
  });
});

describe('a half-typed line', () => {
  test('moves below what the device prints, and can still be edited', async () => {
    const pane = new Pane().type('led onn').print('tick\n');
    expect(await pane.view()).toBe('tick\nled onn|');
    expect(await pane.type(ERASE, '\r').view()).toBe('tick\nled on\n|');
    expect(pane.reads).toEqual(['led on\n']);
  });

  test('follows a prompt', async () => {
    expect(await new Pane().type('root').print('boot\nlog', 'in: ').view()).toBe('boot\nlogin: root|');
  });

  test('does not cover a row that the device has returned to', async () => {
    const pane = new Pane().type('stop').print('10%\r');
    expect(await pane.view()).toBe('10%\nstop|');
    expect(await pane.print('20%\r').view()).toBe('20%\nstop|');
    expect(await pane.print('\n').view()).toBe('20%\nstop|');
  });

  test.each(['通😀', '\x1b[1;31mred\x1b[0m', '\x1b]0;a title\x07x', '\x1b]8;;http://x\x1b\\link', '\x1b(Bx'])(
    'is never drawn inside %j',
    async (text) => {
      const pane = new Pane();
      const chunks = bytewise(Buffer.from(text));
      for (const chunk of chunks) pane.print(chunk).type('k');
      expect(await pane.view()).toBe(await render(createTerminal(40), text + 'k'.repeat(chunks.length)));
    },
  );

  test('waits for the end of a very long escape sequence', async () => {
    const pane = new Pane().type('ab').print('\x1b]0;', 'x'.repeat(3000), 'y'.repeat(3000), '\x07done\n');
    expect(await pane.view()).toBe('done\nab|');
  });

  test('stays visible after noise that looks like the start of a sequence', async () => {
    expect(await new Pane().print('\x1b]').type('ab').view()).toBe('ab|');
    expect(await new Pane().print(Uint8Array.of(0xe2)).type('ab').view()).toBe('ab|');
  });

  test('is redrawn across rows', async () => {
    const pane = new Pane('', 10).print('> ').type('abcdefghijklmnopqrst').print('note\n');
    expect(await pane.view()).toBe('> note\nabcdefghij\nklmnopqrst|');
  });

  test('is erased back across a wrap', async () => {
    const pane = new Pane('', 10).print('> ').type('abcdefghij', ERASE, ERASE, ERASE);
    expect(await pane.view()).toBe('> abcdefg|');
    expect(await pane.type('hijk\x15').view()).toBe('> |');
  });

  test('leaves a full row of output whole', async () => {
    const pane = new Pane('', 10).type('ab').print('0123456789');
    expect(await pane.print('x').view()).toBe('0123456789\nxab|');
  });

  test('is laid out again after a resize', async () => {
    const pane = new Pane('', 10).type('abcdefghijklmn');
    await pane.resize(20);
    expect(await pane.print('one\n').view()).toBe('one\nabcdefghijklmn|');
    await pane.resize(6);
    expect(await pane.print('two\n').view()).toBe('one\ntwo\nabcdef\nghijkl\nmn|');
  });

  test('has its tab erased correctly after a coloured prompt', async () => {
    expect(await new Pane().print('\x1b[32m>\x1b[0m ').type('a\t', ERASE, 'b').view()).toBe('> ab|');
  });

  test('is not revealed if any of it was typed with echo off', async () => {
    const pane = new Pane('-echo').type('hunter2').print('one\n').stty('echo').type('x').print('two\n');
    expect(pane.screen).not.toContain('hunter2');
    expect(await pane.view()).toBe('one\nxtwo\n|');
  });

  test('leaves the screen when it is flushed', async () => {
    const pane = new Pane().print('> ').type('abc');
    await pane.set('-echo', 'TCSAFLUSH');
    expect(await pane.view()).toBe('> |');
  });

  test('comes back below output that was held', async () => {
    const pane = new Pane('', 10).type('abcdefgh\x13ijkl', ERASE, ERASE, ERASE).print('held\n').type('\x11');
    expect(await pane.view()).toBe('held\nabcdefghi|');
  });

  test('is not redrawn without the option', async () => {
    expect(await new Pane('', 40, { ...PANE_OPTIONS, redraw: false }).type('ab').print('x\n').view()).toBe('abx\n|');
  });
});

test('however typing and output interleave, the screen shows the output and then the line', async () => {
  const printed = fc.constantFrom('a', 'bcd', '0123456', '通', '😀', '\t', '\n', '\r\n', '\rX', '\x1b[1m', '\x1b[K');
  const typed = fc.constantFrom('x', 'word ', '漢', 'e\u0301', '\t', '\x01', '\x16\x03', ERASE, ERASE, '\x17', '\x15');
  const steps = fc.array(fc.oneof(fc.record({ printed }), fc.record({ typed })), { maxLength: 30, size: 'max' });
  await fc.assert(
    fc.asyncProperty(steps, fc.integer({ min: 7, max: 20 }), async (steps, columns) => {
      const mixed = new Pane('', columns);
      const output = new Pane('', columns);
      // After a CR the line may be on a row of its own, until output leaves that row.
      const hasReturn = steps.some((step) => 'printed' in step && step.printed.startsWith('\r'));
      for (const step of hasReturn ? [...steps, { printed: '\n> ' }] : steps) {
        if ('typed' in step) mixed.type(step.typed);
        else for (const pane of [mixed, output]) pane.print(...bytewise(Buffer.from(step.printed)));
      }
      const shown = await mixed.view();
      const line = mixed.type('\r').reads[0]!.slice(0, -1).replaceAll('\x01', '^A').replaceAll('\x03', '^C');
      expect(shown).toBe(await render(createTerminal(columns), `${output.screen}${line}`));
    }),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 300 * Number(process.env.FUZZ_SCALE ?? 1) },
  );
});
