import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recentText } from '../../src/features/views/recent-text';
import { scratchFolder } from '../support/session';
import { until } from '../support/until.mjs';
import { boot } from './qemu';

const [BACKSPACE, UP, RIGHT, LEFT, HOME] = ['\x7f', '\x1b[A', '\x1b[C', '\x1b[D', '\x1b[H'];
const [BEGIN_PASTE, END_PASTE] = ['\x05', '\x04'];

/** Each is typed, and gives this output. */
const DIALOGUE = [
  [`print(132)${BACKSPACE.repeat(3)}2)\r`, '>>> print(12)\n12'],
  [`print(45)${LEFT.repeat(3)}3${RIGHT.repeat(2)}6\r`, '>>> print(3456)\n3456'],
  [`${UP}${UP}${LEFT}0\r`, '>>> print(120)\n120'],
  [`+ 1${HOME}98 \r`, '>>> 98 + 1\n99'],
  [
    `${BEGIN_PASTE}for n in (7, 8):\r    print(n * n)\r${END_PASTE}`,
    '=== for n in (7, 8):\n===     print(n * n)\n===\n49\n64',
  ],
] as const;

const withoutStamps = (text: string) => text.replace(/^\[[\d:.]+\] ?/gm, '');
const trimmed = (text: string) => text.replace(/ +$/gm, '').trim();

test.each([{}, { timestamps: 'clock' }, { highlights: [{ pattern: 'print', color: 'red' }] }])(
  'with %j, edited and pasted lines read in the text log and in recent output as on the screen',
  async (view) => {
    const path = join(scratchFolder(), 'repl.log');
    // The board's UART holds six bytes.
    const board = await boot('MicroPython', {
      ...view,
      charDelay: 5,
      log: { path, format: 'text', timestamps: 'none' },
    });
    const screen = () => trimmed(withoutStamps(board.screen()));
    const prompts = (before: string) =>
      until(
        () => `${before} and a prompt on:\n${screen()}`,
        () => screen().endsWith(`${before}\n>>>`),
      );
    await prompts('for more information.');
    for (const [keys, output] of DIALOGUE) {
      board.type(keys);
      await prompts(output);
    }

    const shown = screen().slice(screen().indexOf('MicroPython'));
    const recent = await recentText(board.session, board.view.settings);
    await board.session.close();
    expect([trimmed(readFileSync(path, 'utf8')), trimmed(withoutStamps(recent))]).toEqual([shown, shown]);
  },
);
