import { expect, test } from 'vitest';
import { LineDiscipline, PANE_OPTIONS, type Sinks } from '../../../src/discipline';
import { PTY_DEFAULTS, applyStty, paneTermios } from '../../../src/termios';
import { Harness, bytesOf, textOf } from './harness';

/** Logs every sink call in order, and runs `react` inside `deliver`. */
function logging(react: (discipline: LineDiscipline, line: string) => unknown) {
  const log: string[] = [];
  const discipline: LineDiscipline = new LineDiscipline(PTY_DEFAULTS, {
    screen: (bytes) => log.push(`screen ${textOf(bytes)}`),
    signal: (name) => log.push(name),
    deliver(bytes) {
      log.push(`read ${textOf(bytes)}`);
      react(discipline, textOf(bytes));
    },
  });
  return { log, type: (keys: string) => discipline.input(bytesOf(keys)) };
}

test('raw mode hands on the very arrays it is given', () => {
  const received: Uint8Array[] = [];
  const sinks: Sinks = {
    screen: (bytes) => received.push(bytes),
    deliver: (bytes) => received.push(bytes),
    signal() {},
  };
  const discipline = new LineDiscipline(paneTermios('raw'), sinks, PANE_OPTIONS);
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  discipline.input(everyByte);
  discipline.output(everyByte);
  expect(received.map((bytes) => bytes === everyByte)).toEqual([true, true]);
});

test('character mode sends every key straight out', () => {
  const keys = String.fromCharCode(...Array(128).keys());
  const tty = new Harness('', { ...PANE_OPTIONS, status: () => 'status' }, paneTermios('character')).type(...keys);
  expect([tty.reads, tty.screen]).toEqual([[...keys], '']);
});

test('arrays that a sink has kept are never written again', () => {
  const lines = Array.from({ length: 20_000 }, (_, index) => `line ${index}\n`);
  const tty = new Harness().type(...lines);
  expect(tty.delivered.map(textOf)).toEqual(lines);
  expect(tty.screen === lines.join('').replaceAll('\n', '\r\n')).toBe(true);
});

test('a reader may answer from inside deliver, after the echo of its line', () => {
  const { log, type } = logging((discipline) => discipline.output(bytesOf('OK')));
  type('a\rb\x03');
  expect(log).toEqual(['screen a\r\n', 'read a\n', 'screen OK', 'screen b^C', 'SIGINT']);
});

test('attributes set from inside deliver apply to the rest of the chunk', () => {
  const { log, type } = logging((discipline) => discipline.setAttributes(applyStty(PTY_DEFAULTS, '-echo')));
  type('user\rsecret\r');
  expect(log).toEqual(['screen user\r\n', 'read user\n', 'read secret\n']);
});

test('disposal from inside deliver drops the rest of the chunk', () => {
  const { log, type } = logging((discipline) => discipline.dispose());
  type('\x04more\r\x03');
  expect(log).toEqual(['read ']);
});
