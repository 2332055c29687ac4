import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  applyStty,
  FIELD_NAMES,
  nearest,
  parseStty,
  PTY_DEFAULTS,
  SttyError,
  toListing,
  toSaved,
} from '../../../src/termios';
import { anyTermios, runs } from './arbitraries';

function errorOf(words: string): unknown {
  try {
    parseStty(words);
  } catch (error) {
    return error;
  }
  return undefined;
}

describe('words name only their own fields', () => {
  test.each([
    ['', {}],
    [' \n\t', {}],
    ['-echo cs7 tab3', { echo: false, csize: 7, tabdly: 3 }],
    ['echo -echo', { echo: false }],
    ['9600', { ospeed: 9600, ispeed: 0 }],
    ['speed 250000', { ospeed: 250000, ispeed: 0 }],
    ['4294967295', { ospeed: 4294967295, ispeed: 0 }],
    ['0', { ospeed: 0, ispeed: 0 }],
    ['ispeed 1200', { ispeed: 1200 }],
    ['ospeed 75', { ospeed: 75 }],
    ['min 0x10 time 010', { min: 16, time: 8 }],
    ['pendin status ^T dsusp ^Y', { pendin: true, status: 20, dsusp: 25 }],
    ['reprint ^A flush ^B oxtabs', { rprnt: 1, discard: 2, tabdly: 3 }],
    ['rows 24 cols 80 columns 80 line 0 size drain -drain', {}],
    // A pty cannot hold parity or a size, so the comparison with GNU stty does not see these.
    ['evenp', { parenb: true, parodd: false, csize: 7 }],
    ['parity', { parenb: true, parodd: false, csize: 7 }],
    ['oddp', { parenb: true, parodd: true, csize: 7 }],
    ['-evenp', { parenb: false, csize: 8 }],
    ['-oddp', { parenb: false, csize: 8 }],
    ['pass8', { parenb: false, istrip: false, csize: 8 }],
    ['-pass8', { parenb: true, istrip: true, csize: 7 }],
    ['litout', { parenb: false, istrip: false, opost: false, csize: 8 }],
    ['-litout', { parenb: true, istrip: true, opost: true, csize: 7 }],
    ['-cread sane', expect.objectContaining({ cread: true })],
  ])('%j', (words, change) => expect(parseStty(words)).toEqual(change));

  test('applying gives a frozen value and leaves the base alone', () => {
    expect(Object.isFrozen(applyStty(PTY_DEFAULTS, '-echo'))).toBe(true);
    expect(PTY_DEFAULTS.echo).toBe(true);
  });
});

describe('a pasted command', () => {
  test.each([
    'stty -echo erase ^H',
    '$ sudo stty -F /dev/ttyUSB0 -echo erase ^H',
    '# stty --file=/dev/ttyUSB0 -echo erase "^H"',
    "stty -f '/dev/cu.my board' -echo erase '^H'",
    '/bin/stty -echo -F/dev/ttyUSB0 erase \\^H',
    'busybox stty -echo erase ^H < /dev/ttyUSB0',
    '# quiet, please\r\nstty -echo \\\r\n  erase ^H\r\n',
  ])('%j', (text) => expect(parseStty(text)).toEqual({ echo: false, erase: 8 }));

  test('keeps shell punctuation as characters', () => {
    expect(parseStty(`eof # eol ; intr ' quit ' kill \\ erase ' ' susp ''`)).toEqual({
      ...{ eof: 0x23, eol: 0x3b, intr: 0x27, quit: 0x27 },
      ...{ kill: 0x5c, erase: 0x20, susp: null },
    });
  });
});

describe('a wrong word', () => {
  test.each([
    ['raw icannon', 'icannon', '"icannon" is not an stty setting. Did you mean "icanon"?'],
    ['-ehco', '-ehco', 'Did you mean "-echo"?'],
    ['CRTSCTS', 'CRTSCTS', 'Did you mean "crtscts"?'],
    ['7e1', '7e1', 'Did you mean "parenb -parodd -cmspar cs7 -cstopb"?'],
    ['-cs8', '-cs8', 'cannot take a minus sign'],
    ['-intr', '-intr', 'Did you mean "intr undef"?'],
    ['erase', 'erase', 'needs a value'],
    ['erase ^Hx', '^Hx', 'is not a control character'],
    ['min 256', '256', 'from 0 to 255'],
    ['rows many', 'many', 'whole number'],
    ['-1', '-1', 'is not a speed'],
    ['9600.7', '9600.7', 'is not a speed'],
    ['4294967296', '4294967296', 'is not a speed'],
    ['ospeed abc', 'abc', 'is not a speed'],
    ['stty -a', '-a', 'Paste what it printed'],
    ['stty -F', '-F', 'needs a device'],
    ['500:5:bf', '500:5:bf', 'not a whole "stty -g" string'],
    ['gfmt1:cflag=4b00:erase=100', 'erase=100', 'does not belong'],
    ['gfmt1:cflag=', 'cflag=', 'does not belong'],
    ['constructor', 'constructor', 'is not an stty setting'],
    ['\x1b[2J', '\x1b[2J', '"\\x1b[2J"'],
  ])('%j', (words, word, message) => {
    const error = errorOf(words);
    expect(error).toBeInstanceOf(SttyError);
    expect(error).toMatchObject({ word, message: expect.stringContaining(message) });
  });

  test('gets no suggestion when nothing is close', () => {
    expect(errorOf('marmalade')).toMatchObject({ suggestion: undefined });
    expect(nearest('baudrate', ['frame', 'baudRate'])).toBe('baudRate');
    expect(nearest('x', [])).toBeUndefined();
  });

  test.each(['a', ' ', '-F "', 'intr = ', '1:', '\n', 'stty ', '< '])('%j repeated gives a short answer', (piece) => {
    expect(String(errorOf(piece.repeat(50_000))).length).toBeLessThan(200);
  });
});

test('any text gives valid fields or an SttyError', () => {
  const fragment = fc.constantFrom(
    ...FIELD_NAMES,
    '=',
    ';',
    'baud',
    'speed',
    'gfmt1:',
    '-F',
    "'",
    '^',
    'M-',
    '9',
    '\n',
  );
  const soup = fc
    .array(fc.oneof(fragment, fc.string({ unit: 'binary', maxLength: 3 })))
    .map((parts) => parts.join(' '));
  const damaged = fc
    .tuple(anyTermios, fc.constantFrom(toListing, toSaved), fc.nat(700), fc.nat(20), fc.string({ maxLength: 3 }))
    .map(([termios, print, at, cut, insert]) => {
      const text = print(termios);
      return text.slice(0, at) + insert + text.slice(at + cut);
    });
  fc.assert(
    fc.property(fc.oneof(soup, damaged), (text) => {
      const error = errorOf(text);
      if (error !== undefined) return void expect(error).toBeInstanceOf(SttyError);
      const termios = applyStty(PTY_DEFAULTS, text);
      expect(applyStty(PTY_DEFAULTS, toListing(termios))).toEqual(termios);
    }),
    runs(1500),
  );
});
