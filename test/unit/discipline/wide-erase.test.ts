import { Unicode11Addon } from '@xterm/addon-unicode11';
import type { IUnicodeVersionProvider } from '@xterm/headless';
import { expect, test } from 'vitest';
import { cellWidth } from '../../../src/discipline/width';
import { ERASE, Pane } from './pane';

const pane = (words = '') => new Pane(words, 40, { wideErase: true }).print('> ');

test.each(['é', '漢', '😀', '🥲', 'e\u0301', 'か\u3099', 'กิ่', '❤\ufe0f', '\u1112\u1161\u11ab'])(
  'one ERASE takes %s from the line and the screen',
  async (character) => {
    const typed = pane().type(`a${character}`, ERASE);
    expect(await typed.view()).toBe('> a|');
    expect(typed.type('\r').reads).toEqual(['a\n']);
  },
);

test.each(['👨‍👩‍👧', '🇯🇵', '👍🏽', '漢字 e\u0301\t通'])('KILL clears exactly the cells of %s', async (text) => {
  expect(await pane().type(text, '\x15').view()).toBe('> |');
});

test('WERASE clears wide cells', async () => {
  expect(await pane().type('ab 漢字\x17').view()).toBe('> ab |');
});

test.each(['tab0', 'tab3'])('a tab after wide characters is erased to its start under %s', async (words) => {
  expect(await pane(words).type('漢字\t', ERASE).view()).toBe('> 漢字|');
});

test('without the option, one cell is erased, as on Linux', () => {
  expect(new Pane('', 40, {}).type('漢', ERASE).screen).toBe('漢\b \b');
});

test('widths match the terminal for the Basic Multilingual Plane, emoji and ideographs', () => {
  let tables!: IUnicodeVersionProvider;
  const register = (provider: IUnicodeVersionProvider) => (tables = provider);
  new Unicode11Addon().activate({ unicode: { register } } as never);
  const different: string[] = [];
  for (let codePoint = 0xa0; codePoint < 0x30000; codePoint = codePoint === 0xffff ? 0x1f000 : codePoint + 1) {
    const isAssigned = !/[\p{Cn}\p{Cs}]/u.test(String.fromCodePoint(codePoint));
    if (isAssigned && cellWidth(codePoint) !== tables.wcwidth(codePoint)) different.push(codePoint.toString(16));
  }
  expect(different).toEqual([]);
});
