import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  applyStty,
  FIELDS,
  FLAGS,
  makeRaw,
  PTY_DEFAULTS,
  toListing,
  toSaved,
  withChange,
  type Termios,
} from '../../src/termios';
import { CLASSIC_SPEEDS, classicTermios, runs } from '../unit/termios/arbitraries';
import { asPtyHolds, makeRawWithLibc, withPty } from './stty-pty';

/** The installed stty's own vocabulary, so that a word we never thought of is tried too. */
function wordsInHelp() {
  const help = withPty((pty) => pty.run('stty', '--help').stdout);
  const all = (pattern: RegExp, text: string) => [...text.matchAll(pattern)].map((match) => match[1] ?? '');
  const settings = all(/^ [ *] (\S+)/gm, help.slice(help.indexOf('Control settings:')));
  const masks = [...help.matchAll(/^ [ *] (\w+)N .*\[(\d)\.\.(\d)\]/gm)].flatMap(([, prefix, low, high]) =>
    Array.from({ length: Number(high) - Number(low) + 1 }, (_, index) => `${prefix}${Number(low) + index}`),
  );
  const plain = settings
    .filter((word) => !word.endsWith('N'))
    .flatMap((word) => (word.startsWith('[-]') ? [word.slice(3), `-${word.slice(3)}`] : [word]));
  return { plain: [...plain, ...masks], characters: [...all(/^ [ *] (\w+) CHAR/gm, help), 'flush'] };
}

const { plain, characters } = wordsInHelp();
const SPEEDS = [...CLASSIC_SPEEDS.map(String), '134.5', 'exta', 'extb'];

function everythingSetTo(on: boolean): Termios {
  const others = FIELDS.flatMap((field) => {
    if (field.kind === 'mask') return [[field.name, field.values.at(on ? -1 : 0)]];
    return field.kind === 'character' || field.group === 'timing' ? [[field.name, on ? 0x41 : 0x42]] : [];
  });
  const fields = Object.fromEntries([...FLAGS.map((flag) => [flag, on]), ...others]);
  return withChange(PTY_DEFAULTS, { ...fields, status: null, dsusp: null });
}

function expectSameAsStty(base: Termios, words: string[]): void {
  withPty((pty) => {
    pty.set(base);
    const { stderr } = pty.run('stty', ...words);
    expect(stderr).not.toMatch(/invalid|missing/);
    expect(pty.get(), words.join(' ')).toEqual(asPtyHolds(applyStty(base, words.join(' '))));
  });
}

test('PTY_DEFAULTS is a fresh pty', () => {
  expect(withPty((pty) => pty.get())).toEqual(PTY_DEFAULTS);
});

test.each([true, false])('makeRaw is cfmakeraw, with every flag %s', (on) => {
  withPty((pty) => {
    pty.set(everythingSetTo(on));
    makeRawWithLibc(pty);
    expect(pty.get()).toEqual(asPtyHolds(makeRaw(everythingSetTo(on))));
  });
});

describe('words do what the installed stty does', () => {
  test.each([true, false])('each word of its help, with every flag %s', (on) => {
    expect(plain.length).toBeGreaterThan(150);
    for (const word of plain) expectSameAsStty(everythingSetTo(on), [word]);
  });

  test('each speed', () => {
    for (const speed of [...SPEEDS, '0']) expectSameAsStty(PTY_DEFAULTS, [speed]);
  });

  test('sequences, from any state', () => {
    const byte = fc.nat(255);
    const integer = fc.oneof(
      byte.map(String),
      byte.map((value) => `0${value.toString(8)}`),
      byte.map((value) => `0x${value.toString(16)}`),
    );
    const printable = fc.integer({ min: 0x21, max: 0x7e }).map((code) => String.fromCharCode(code));
    const spelling = fc.oneof(
      integer,
      printable,
      printable.map((text) => `^${text}`),
      fc.constantFrom('undef', '^-', '^?'),
    );
    const setting = fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...plain)) },
      { weight: 2, arbitrary: fc.tuple(fc.constantFrom(...characters), spelling) },
      fc.tuple(fc.constantFrom('min', 'time', 'rows', 'cols'), integer),
      fc.tuple(fc.constantFrom(...SPEEDS)),
      classicTermios.map((termios) => [toSaved(termios)]),
    );
    fc.assert(
      fc.property(classicTermios, fc.array(setting, { minLength: 1, maxLength: 8 }), (base, settings) =>
        expectSameAsStty(base, settings.flat()),
      ),
      runs(300),
    );
  });
});

describe('printed forms', () => {
  /** Runs a check on ptys in random states. No listing shows `pendin`. */
  function forRandomPtys(check: (print: (...command: string[]) => string, termios: Termios) => void): void {
    fc.assert(
      fc.property(classicTermios, (asked) =>
        withPty((pty) => {
          pty.set({ ...asked, pendin: false });
          check((...command) => pty.run(...command).stdout, pty.get());
        }),
      ),
      runs(100),
    );
  }

  test('ours match GNU stty', () => {
    const afterFirstLine = (text: string) => text.slice(text.indexOf('\n'));
    forRandomPtys((print, termios) => {
      expect(toSaved(termios)).toBe(print('stty', '-g'));
      expect(afterFirstLine(toListing(termios))).toBe(afterFirstLine(print('stty', '-a')));
    });
  });

  test.each([['stty'], ['busybox', 'stty']])('those of %s can be pasted', (...stty) => {
    const other = withChange(everythingSetTo(true), { pendin: false });
    forRandomPtys((print, termios) => {
      expect(applyStty(other, print(...stty, '-a'))).toEqual(termios);
      expect(applyStty(other, print(...stty, '-g'))).toEqual(termios);
    });
  });

  test('what BusyBox prints on both streams can be pasted', () => {
    withPty((pty) => {
      pty.run('stty', '9600', 'raw');
      const screen = pty.run('sh', '-c', 'busybox stty -a 2>&1').stdout;
      expect(applyStty(PTY_DEFAULTS, screen)).toEqual(pty.get());
    });
  });

  test('the short listing of a bare stty can be pasted', () => {
    withPty((pty) => {
      pty.run('stty', '9600', '-icanon', '-echo', 'erase', '^H', 'min', '5');
      expect(applyStty(PTY_DEFAULTS, pty.run('stty').stdout)).toEqual(pty.get());
    });
  });
});
