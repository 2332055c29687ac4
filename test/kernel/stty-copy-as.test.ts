import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { PTY_DEFAULTS, toC, toSttyCommand } from '../../src/termios';
import { classicTermios, linuxTermios, runs } from '../unit/termios/arbitraries';
import { asPtyHolds, withPty } from './stty-pty';

const folder = mkdtempSync(join(tmpdir(), 'serial-tty-copy-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('the stty command reproduces the value from any state', () => {
  fc.assert(
    fc.property(classicTermios, classicTermios, (before, termios) =>
      withPty((pty) => {
        pty.set({ ...before, pendin: false });
        const { stderr } = pty.run('sh', '-c', toSttyCommand(asPtyHolds(termios)));
        expect({ stderr, ...pty.get() }).toEqual({ stderr: '', ...asPtyHolds(termios) });
      }),
    ),
    runs(100),
  );
});

test('the stty command quotes its path', () => {
  withPty((pty) => {
    const link = join(folder, `it's a "$port" *`);
    symlinkSync(pty.path, link);
    const termios = { ...PTY_DEFAULTS, ospeed: 9600, echo: false };
    execFileSync('sh', ['-c', toSttyCommand(termios, link)]);
    expect(pty.get()).toEqual(termios);
  });
});

test('the C function compiles cleanly and reproduces the value, at any speeds', () => {
  const values = [{ ...PTY_DEFAULTS, ospeed: 250000 }, ...fc.sample(linuxTermios, runs(40))];
  const source = [
    ...values.map((termios, index) => toC(termios).replace('configure_port', `configure_${index}`)),
    '#include <stdlib.h>',
    `static int (*const all[])(int) = { ${values.map((_, index) => `configure_${index}`).join(', ')} };`,
    'int main(int argc, char **argv) { return all[atoi(argv[argc - 1])](0); }',
  ];
  const program = join(folder, 'configure');
  writeFileSync(`${program}.c`, source.join('\n'));
  execFileSync('gcc', ['-Wall', '-Wextra', '-Werror', '-o', program, `${program}.c`]);
  values.forEach((termios, index) =>
    withPty((pty) => {
      pty.run(program, String(index));
      expect(pty.get()).toEqual(asPtyHolds(termios));
    }),
  );
});
