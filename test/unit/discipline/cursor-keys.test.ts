import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PANE_OPTIONS } from '../../../src/discipline';
import { DOWN, ERASE, Pane, UP, createTerminal, render } from './pane';
import { bytewise } from './scenario';

const [LEFT, RIGHT, HOME, END, DELETE] = ['\x1b[D', '\x1b[C', '\x1b[H', '\x1b[F', '\x1b[3~'];
const [WORD_LEFT, WORD_RIGHT, DELETE_WORD] = ['\x1b[1;5D', '\x1b[1;5C', '\x1b[3;5~'];

describe('cursor keys', () => {
  test.each([
    ['Home and End', `bc${HOME}a${END}d`, 'abcd|'],
    ['their application forms', 'bc\x1bOHa\x1bOFd\x1bOD\x1bOD\x1bOC', 'abc|d'],
    ['their numbered forms', 'c\x1b[1~b\x1b[4~d\x1b[7~a\x1b[8~', 'abcd|'],
    ['Left and Right stop at the ends', `b${LEFT}${LEFT}a${RIGHT}${RIGHT}c`, 'abc|'],
    ['Delete', `abc${DELETE}${HOME}${DELETE}`, '|bc'],
    ['ERASE', `abc${LEFT}${ERASE}`, 'a|c'],
    ['WERASE', `one two three${WORD_LEFT}\x17`, 'one |three'],
    ['KILL takes the whole line', `abc${LEFT}\x15x`, 'x|'],
    ['Ctrl with an arrow', `a_1, b2  c${WORD_LEFT.repeat(3)}${WORD_RIGHT.repeat(2)}`, 'a_1, b2|  c'],
    ['Alt with an arrow or a letter', 'aa bb cc\x1b[1;3D\x1bb\x1bb\x1bf\x1b[1;3C', 'aa bb| cc'],
    ['deleting words', `aa bb cc${HOME}${DELETE_WORD}\x1bd`, '| cc'],
    ['words of any script', `x שלום${WORD_LEFT}`, 'x |שלום'],
    ['wide characters', `漢😀字${LEFT}${LEFT}x${DELETE}`, '漢x|字'],
    ['combining marks', `e\u0301o\u0308u\u0308${HOME}${DELETE}${RIGHT}`, 'o\u0308|u\u0308'],
  ])('%s', async (_name, keys, expected) => {
    const pane = new Pane().print('> ').type(keys);
    const line = expected.replace('|', '');
    expect(await pane.view()).toBe(`> ${expected}`);
    expect(await pane.type('\r').view()).toBe(`> ${line}\n|`);
    expect(pane.reads).toEqual([`${line}\n`]);
  });

  test('work when they arrive a byte at a time', () => {
    expect(new Pane().type(...`b c${WORD_LEFT}${DELETE}${HOME}a\r`).reads).toEqual(['ab \n']);
  });

  test('are dropped with history alone, and are data with neither option', () => {
    const reads = (options) => new Pane('', 40, options).type(`b${HOME}a\r`).reads;
    expect(reads({ ...PANE_OPTIONS, cursorKeys: false })).toEqual(['ba\n']);
    expect(reads({})).toEqual([`b${HOME}a\n`]);
    expect(reads({ cursorKeys: true })).toEqual(['ab\n']);
  });

  test('edit a recalled line, and history keeps all of a draft', async () => {
    const pane = new Pane().type('led 1 on\r', `draft${HOME}`, UP);
    expect(await pane.view()).toBe('led 1 on\nled 1 on|');
    expect(await pane.type(LEFT, DOWN).view()).toBe('led 1 on\ndraft|');
    expect(pane.type(UP, WORD_LEFT, LEFT, ERASE, '2\r', UP, '\r').reads.slice(1)).toEqual(['led 2 on\n', 'led 2 on\n']);
  });

  test('edit unseen with echo off, and never show what was typed then', () => {
    const pane = new Pane('-echo').type(`qz${HOME}j`).stty('echo').type(HOME, RIGHT).print('x\n').type(END, HOME, '\r');
    expect([pane.reads, pane.secrets]).toEqual([['jqz\n'], [true]]);
    expect(pane.screen).not.toMatch(/[jqz]/);
  });

  test('leave a full line its end', () => {
    const pane = new Pane().type(`end${HOME}`, 'x'.repeat(5000), '\r');
    expect(pane.reads).toEqual([`${'x'.repeat(4092)}end\n`]);
  });
});

describe('with the cursor inside the line', () => {
  const inside = (words = '') =>
    new Pane(words, 40, { ...PANE_OPTIONS, status: () => 'status' }).type('abcd', LEFT, LEFT);

  test.each([
    ['REPRINT', '\x12', 'abcd^R\nab|cd', []],
    ['STATUS', '\x14', 'abcd\nstatus\nab|cd', []],
    ['DISCARD', '\x0f', 'abcd^O\nab|cd', []],
    ['INTR', '\x03', 'abcd^C|', []],
    ['EOF', '\x04', 'abcd|', ['abcd']],
    ['LNEXT', '\x16\x03', 'ab^C|cd', []],
  ])('%s', async (_name, key, view, reads) => {
    const pane = inside().type(key);
    expect([await pane.view(), pane.reads]).toEqual([view, reads]);
  });

  test('leaving canonical mode hands over all of it, and a flush takes all of it', async () => {
    const [left, flushed] = [inside().stty('-icanon'), inside()];
    flushed.discipline.flush('TCIFLUSH');
    expect([await left.view(), left.reads]).toEqual(['abcd|', ['abcd']]);
    expect([await flushed.view(), flushed.type('\r').reads]).toEqual(['|', ['\n']]);
  });

  test('the screen stands still while output is stopped', async () => {
    const pane = inside().type('\x13', HOME, 'x', DELETE).print('held\n');
    expect(await pane.view()).toBe('ab|cd');
    expect(await pane.type('\x11').view()).toBe('held\nx|bcd');
  });

  test('a move clears what echoprt printed', async () => {
    expect(await inside('echoprt').type(ERASE, LEFT).view()).toBe('|acd');
  });

  test('it wraps, makes way for output and follows a resize', async () => {
    const pane = new Pane('', 6).print('> ').type('abcdefghijk', HOME, RIGHT.repeat(4));
    expect(await pane.view()).toBe('> abcd\n|efghij\nk');
    expect(await pane.print('log\n').view()).toBe('> log\nabcd|ef\nghijk');
    await pane.resize(20);
    expect(await pane.view()).toBe('> log\nabcd|efghijk');
  });
});

test('however editing and output interleave, the screen shows the line, with the cursor on its character', async () => {
  const printed = fc.constantFrom('a', '0123456', '通', '\n', '\r\n', '\x1b[1m');
  const characters = ['x', 'y', '漢', '😀', 'e\u0301', '\t', '\x01'];
  const typed = fc.constantFrom(...characters, ...characters, LEFT, LEFT, LEFT, RIGHT, HOME, END, DELETE, ERASE);
  const step = fc.oneof(fc.record({ printed }), { arbitrary: fc.record({ typed }), weight: 6 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { maxLength: 50, size: 'max' }),
      fc.integer({ min: 5, max: 12 }),
      async (steps, columns) => {
        const [pane, output] = [new Pane('', columns), new Pane('', columns)];
        const [before, after]: [string[], string[]] = [[], []];
        for (const step of steps) {
          if ('printed' in step) {
            for (const each of [pane, output]) each.print(...bytewise(Buffer.from(step.printed)));
            continue;
          }
          const key = step.typed;
          pane.type(key);
          if (key === LEFT || key === HOME) after.unshift(...before.splice(key === LEFT ? -1 : 0));
          else if (key === RIGHT || key === END) before.push(...after.splice(0, key === RIGHT ? 1 : Infinity));
          else if (key === DELETE) after.shift();
          else if (key === ERASE) before.pop();
          else before.push(key);
        }
        const drawn = async (line: string[]) => {
          const terminal = createTerminal(columns);
          const view = await render(terminal, output.screen + line.join('').replaceAll('\x01', '^A'));
          return { view, x: terminal.buffer.active.cursorX, y: terminal.buffer.active.cursorY };
        };
        const text = (view: string) => view.replace('|', '').replace(/ +$/gm, '').trimEnd();
        const [whole, head] = [await drawn([...before, ...after]), await drawn(before)];
        expect(text(await pane.view())).toBe(text(whole.view));
        // A tab has no cell of its own at the margin.
        if (after[0] !== '\t') {
          const next = await drawn([...before, ...after.slice(0, 1).map((first) => first.replace('\x01', '^'))]);
          const { cursorX, cursorY } = pane.terminal.buffer.active;
          expect([cursorX, cursorY]).toEqual([next.y > head.y ? 0 : head.x, next.y]);
        }
        expect(await pane.type('\r').view()).toBe((await drawn([...before, ...after, '\r\n'])).view);
        expect(pane.reads).toEqual([`${[...before, ...after].join('')}\n`]);
      },
    ),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 300 * Number(process.env.FUZZ_SCALE ?? 1) },
  );
});
