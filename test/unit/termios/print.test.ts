import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  applyStty,
  changeWords,
  characterName,
  difference,
  fieldWord,
  makeRaw,
  parseCharacter,
  parseStty,
  PTY_DEFAULTS,
  shortestWords,
  SttyError,
  toListing,
  toPyserial,
  toSaved,
  toSttyCommand,
  withChange,
} from '../../../src/termios';
import { anyChange, anyTermios, classicTermios, runs } from './arbitraries';

const pty = (words: string) => applyStty(PTY_DEFAULTS, words);

describe('characters', () => {
  test.each([
    [null, 'undef'],
    [3, '^C'],
    [0x1c, '^\\'],
    [0x7f, '^?'],
    [0x35, '5'],
    [0x20, '0x20'],
    [0xe1, 'M-a'],
    [0x80, 'M-^@'],
  ])('%j is %s', (byte, name) => expect(characterName(byte)).toBe(name));

  test('every name reads back', () => {
    for (let byte = 1; byte < 256; byte++) expect(parseCharacter(characterName(byte))).toBe(byte);
  });

  test.each(['undef', '<undef>', '^-', '', '^@', '00', '0x0'])('%j disables', (text) => {
    expect(parseCharacter(text)).toBeNull();
  });

  test.each(['256', '08', '0x', 'ab', 'é', 'M-', 'M-ab', '-1'])('%j is refused', (text) => {
    expect(() => parseCharacter(text)).toThrow(SttyError);
  });
});

describe('printing then parsing gives the same value', () => {
  test('the words of a change', () => {
    fc.assert(
      fc.property(anyChange, (change) => void expect(parseStty(changeWords(change).join(' '))).toEqual(change)),
      runs(300),
    );
  });

  test('a listing', () => {
    fc.assert(
      fc.property(anyTermios, (termios) => void expect(pty(toListing(termios))).toEqual(termios)),
      runs(300),
    );
  });

  test.each([toSaved, toSttyCommand])('%o', (print) => {
    fc.assert(
      fc.property(classicTermios, (termios) => void expect(pty(print(termios))).toEqual(termios)),
      runs(100),
    );
  });

  test('the difference, and the shortest words, between two values', () => {
    fc.assert(
      fc.property(anyTermios, anyChange, (from, change) => {
        const to = withChange(from, change);
        expect(withChange(from, difference(from, to))).toEqual(to);
        expect(applyStty(from, shortestWords(from, to))).toEqual(to);
      }),
      runs(200),
    );
  });
});

test('Linux forms do not name what they do not hold', () => {
  for (const text of [toSaved(PTY_DEFAULTS), toListing(PTY_DEFAULTS)]) {
    expect(parseStty(text)).not.toHaveProperty('status');
    expect(parseStty(text)).not.toHaveProperty('dsusp');
  }
  expect(parseStty(toSaved(pty('250000')))).not.toHaveProperty('ospeed');
});

test('fields and changes print as plain words', () => {
  expect([fieldWord('echo', false), fieldWord('csize', 7), fieldWord('erase', 8)]).toEqual([
    '-echo',
    'cs7',
    'erase ^H',
  ]);
  expect(changeWords(parseStty('ek 9600'))).toEqual(['9600', 'erase ^?', 'kill ^U']);
  expect(changeWords({ ospeed: 9600 })).toEqual(['ospeed 9600']);
  expect(difference(PTY_DEFAULTS, pty('echo -isig'))).toEqual({ isig: false });
});

describe('the shortest words', () => {
  test.each([
    [PTY_DEFAULTS, ''],
    [pty('-echo'), '-echo'],
    [pty('9600 cs7 parenb'), '9600 evenp'],
    [pty('ispeed 1200'), 'ispeed 1200'],
    [makeRaw(PTY_DEFAULTS), 'raw -iexten -echo'],
  ])('case %#', (to, words) => expect(shortestWords(PTY_DEFAULTS, to)).toBe(words));

  test('are never more than the words that made the value', () => {
    const word = fc.constantFrom(
      ...'sane raw cooked oddp -litout pass8 nl -nl lcase dec ek -echo ixany cs6'.split(' '),
    );
    fc.assert(
      fc.property(anyTermios, fc.array(word, { minLength: 1, maxLength: 5 }), (from, words) => {
        const shortest = shortestWords(from, applyStty(from, words.join(' ')));
        const settings = shortest.replace(/\b(erase|kill|intr|min|time) \S+/g, '$1').split(' ');
        expect(settings.length).toBeLessThanOrEqual(words.length);
      }),
      runs(200),
    );
  });
});

describe('copying', () => {
  test('a command says when it needs a newer stty, and can be pasted back', () => {
    expect(toSttyCommand(pty('9600'))).toMatch(/^stty .* 9600$/);
    for (const termios of [pty('250000'), pty('ispeed 1200 ospeed 75')]) {
      const command = toSttyCommand(termios, "/dev/it's here");
      expect(command).toMatch(/^# .*newer stty.*\nstty -F /);
      expect(pty(command)).toEqual(termios);
    }
  });

  test('pyserial gets the line settings and a quoted path', () => {
    expect(toPyserial(pty('250000 oddp cmspar cstopb -ixon crtscts'), '\\\\.\\COM"7\n')).toBe(String.raw`import serial

port = serial.Serial(
    "\\\\.\\COM\"7\n",
    baudrate=250000,
    bytesize=serial.SEVENBITS,
    parity=serial.PARITY_MARK,
    stopbits=serial.STOPBITS_TWO,
    xonxoff=False,
    rtscts=True,
)
`);
  });

  test('pyserial notes what it cannot set', () => {
    const code = toPyserial(pty('ispeed 1200'), 'COM7');
    expect(code).toMatch(/baudrate=38400, {2}# .*1200/);
    expect(code).toMatch(/xonxoff=True, {2}# .*ixon alone/);
  });
});
