import { expect, test } from 'vitest';
import {
  applyStty,
  COMMON_SPEEDS,
  FLAGS,
  flowChange,
  flowOf,
  FLOWS,
  frameChange,
  frameOf,
  inputSpeed,
  PANE_MODES,
  paneModeOf,
  paneTermios,
  parseSpeed,
  PTY_DEFAULTS,
  summarize,
  withChange,
} from '../../../src/termios';

const pty = (words: string) => applyStty(PTY_DEFAULTS, words);

test('speeds are positive whole numbers', () => {
  expect([' 74880 ', 1, '4294967295'].map(parseSpeed)).toEqual([74880, 1, 4294967295]);
  expect(COMMON_SPEEDS.map(parseSpeed)).toEqual(expect.arrayContaining([31250, 74880, 250000]));
});

test.each(['', '0', -1, '9600.7', 9600.7, 'abc', '1e3', '0x10', NaN, 2 ** 32])('%j is not a speed', (text) => {
  expect(() => parseSpeed(text)).toThrow(/is not a speed.*such as 115200/);
});

test('input speed 0 follows the output speed', () => {
  expect([pty('9600'), pty('9600 ispeed 300')].map(inputSpeed)).toEqual([9600, 300]);
});

test('every frame reads back, whatever came before', () => {
  const frames = [...'5678'].flatMap((bits) =>
    [...'NEOMS'].flatMap((parity) => [1, 2].map((stop) => `${bits}${parity}${stop}`)),
  );
  for (const frame of frames) {
    expect(frameOf(withChange(pty('oddp cmspar cstopb'), frameChange(frame.toLowerCase())))).toBe(frame);
  }
  expect(frameChange('8N1')).toEqual({ csize: 8, parenb: false, parodd: false, cmspar: false, cstopb: false });
  expect(frameChange('7M2')).toEqual({ csize: 7, parenb: true, parodd: true, cmspar: true, cstopb: true });
});

test.each(['', '9N1', '8X1', '8N3', '8N1.5'])('%j is not a frame', (text) => {
  expect(() => frameChange(text)).toThrow(/is not a frame.*such as 8N1/);
});

test.each(FLOWS)('flow %s reads back', (flow) => {
  expect(flowOf(withChange(pty('crtscts'), flowChange(flow)))).toBe(flow);
});

test.each([
  ['115200 -ixon', '115200 8N1'],
  ['9600 evenp -ixon crtscts', '9600 7E1 RTS/CTS'],
  ['9600 ixoff', '9600 8N1 XON/XOFF'],
  ['9600 crtscts', '9600 8N1 crtscts ixon'],
  ['ospeed 75 ispeed 1200 -ixon', '75 out 1200 in 8N1'],
  ['ispeed 38400 -ixon', '38400 8N1'],
  ['0 -ixon', '8N1, hung up'],
])('%s is summed up as %s', (words, summary) => expect(summarize(pty(words))).toBe(summary));

test.each([
  ['raw', 'cread'],
  ['character', 'cread opost onlcr'],
  ['line', 'cread icrnl ixon imaxbel iutf8 opost onlcr isig icanon iexten echo echoe echok echoctl echoke'],
] as const)('the %s pane has exactly: %s', (mode, flags) => {
  const termios = paneTermios(mode);
  expect(FLAGS.filter((flag) => termios[flag]).join(' ')).toBe(flags);
  expect(termios).toMatchObject({ status: 0x14, erase: 0x7f, min: 1, time: 0 });
});

test.each(PANE_MODES)('a changed %s pane keeps its mode', (mode) => {
  expect(paneModeOf(applyStty(paneTermios(mode), 'echo erase ^H'))).toBe(mode);
});
