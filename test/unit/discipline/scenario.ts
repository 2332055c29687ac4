import fc from 'fast-check';
import { LineDiscipline, type DisciplineOptions } from '../../../src/discipline';
import { CHARACTERS, FLOW_ACTIONS, FLUSH_QUEUES, INPUT_FLAGS, LOCAL_FLAGS, OUTPUT_FLAGS } from '../../../src/termios';
import { PTY_DEFAULTS, withChange, type FlowAction, type FlushQueue, type TermiosChange } from '../../../src/termios';
import { FakeClock, bytesOf, textOf } from './harness';

/** Bytes are Latin-1 strings, so that a failing case is readable. */
export type Step =
  { input: string } | { output: string } | { change: TermiosChange } | { flush: FlushQueue } | { flow: FlowAction };

export interface Scenario {
  start: TermiosChange;
  steps: Step[];
}

export interface Outcome {
  screen: string;
  reads: string[];
  signals: string[];
}

export type Split = (bytes: Uint8Array) => Uint8Array[];
export const whole: Split = (bytes) => [bytes];
export const bytewise: Split = (bytes) => Array.from(bytes, (byte) => Uint8Array.of(byte));

export function play({ start, steps }: Scenario, split: Split, options: DisciplineOptions = {}): Outcome {
  const outcome: Outcome = { screen: '', reads: [], signals: [] };
  const discipline = new LineDiscipline(
    withChange(PTY_DEFAULTS, start),
    {
      screen: (bytes) => (outcome.screen += textOf(bytes)),
      deliver: (bytes) => outcome.reads.push(textOf(bytes)),
      signal: (name) => outcome.signals.push(name),
    },
    { clock: new FakeClock(), ...options },
  );
  for (const step of steps) {
    if ('input' in step) for (const chunk of split(bytesOf(step.input))) discipline.input(chunk);
    else if ('output' in step) for (const chunk of split(bytesOf(step.output))) discipline.output(chunk);
    else if ('change' in step) void discipline.setAttributes((current) => withChange(current, step.change));
    else if ('flush' in step) discipline.flush(step.flush);
    else discipline.flow(step.flow);
  }
  return outcome;
}

const utf8 = (text: string) => Buffer.from(text).toString('latin1');
const weighted = <T>(...choices: [number, fc.Arbitrary<T>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const joined = (piece: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(piece, { minLength: 1, maxLength }).map((pieces) => pieces.join(''));

const anyByte = fc.integer({ min: 0, max: 255 }).map((byte) => String.fromCharCode(byte));
const text = fc.constantFrom('a', 'Z', 'ok', 'x_1', ' ', '/a.b', ';', '\t', '\t', ...['é', '漢', '😀'].map(utf8));
const oddByte = fc.constantFrom(...'\0\x80\xa9\xc9\xd7\xdf\xf7\xff\x83\x8d\x8a\x1b\b');
const editingKey = fc.constantFrom(...'\x7f\x7f\x7f\x7f\x17\x17\x15\x16\x12\x04\r\r\n');
const flowOrSignalKey = fc.constantFrom(...'\x13\x13\x11\x11\x03\x1c\x1a\x0f\x14');

const input = joined(weighted([8, text], [8, editingKey], [2, flowOrSignalKey], [3, oddByte], [1, anyByte]), 6);
const outputPiece = weighted(
  [4, text],
  [3, fc.constantFrom('\n', '\r', '\r\n', '\x1b[1m')],
  [2, oddByte],
  [1, anyByte],
);
const output = weighted([4, joined(outputPiece, 5)], [1, joined(outputPiece, 12).map((piece) => piece.repeat(12))]);

/** Few values, so that characters often collide with each other, and with CR, NL and what `istrip` makes. */
const characterValue = fc.constantFrom(null, ...bytesOf('\x03\x04\x11\x12\x13\x15\x16\x17\x7f\r\n\t\b;aZz\xff\xa9'));
const setting = weighted<TermiosChange>(
  [
    10,
    fc
      .tuple(fc.constantFrom(...INPUT_FLAGS, ...OUTPUT_FLAGS, ...LOCAL_FLAGS), fc.boolean())
      .map(([name, value]) => ({ [name]: value })),
  ],
  [
    3,
    fc
      .constantFrom('iutf8', 'echoprt', 'ixany', 'parmrk', 'noflsh', 'icanon', 'echo')
      .map((name) => ({ [name]: true })),
  ],
  [2, fc.constantFrom('icanon', 'echo', 'opost', 'onlcr', 'echoctl', 'iexten').map((name) => ({ [name]: false }))],
  [3, fc.tuple(fc.constantFrom(...CHARACTERS), characterValue).map(([name, value]) => ({ [name]: value }))],
  [1, fc.record({ tabdly: fc.constantFrom(3, 3, 0, 1, 2), crdly: fc.nat(3), nldly: fc.nat(1) })],
);

/** A timer with MIN above 1 is left to tests that control time. */
export const minAndTime = fc.oneof(
  fc.record({ min: fc.nat(7), time: fc.constant(0) }),
  fc.record({ min: fc.nat(1), time: fc.nat(3) }),
);

/** `extra` is one more kind of setting to mix in. */
export function scenarios(extra?: fc.Arbitrary<TermiosChange>): fc.Arbitrary<Scenario> {
  const one = extra ? weighted([3, setting], [1, extra]) : setting;
  const change = (maxLength: number) =>
    fc
      .array(one, { maxLength, size: 'max' })
      .map((changes) => changes.reduce((all, next) => ({ ...all, ...next }), {}));
  const step = weighted<Step>(
    [20, fc.record({ input })],
    [5, fc.record({ output })],
    [5, fc.record({ change: change(3) })],
    [1, fc.record({ flush: fc.constantFrom(...FLUSH_QUEUES) })],
    [1, fc.record({ flow: fc.constantFrom(...FLOW_ACTIONS, 'TCOON') })],
  );
  const ending: Step[] = [{ flow: 'TCOON' }, { input: '\x11\n' }];
  return fc.record({
    start: change(14),
    steps: fc.array(step, { maxLength: 20, size: 'max' }).map((steps) => [...steps, ...ending]),
  });
}

/**
 * Lines that end near the limit. They are never killed or reprinted, because one key that echoes thousands of bytes
 * overruns the kernel's echo buffer. Nor is `parmrk` set: a doubled FF on a full line overwrites its first byte there.
 */
export const longLines: fc.Arbitrary<Scenario> = fc
  .record({
    start: fc.record({
      iutf8: fc.boolean(),
      echo: fc.boolean(),
      imaxbel: fc.boolean(),
      eol: fc.constant(0x3b),
    }),
    filler: fc.constantFrom('ab ', `${utf8('漢')} x`, 'a\tb'),
    length: fc.integer({ min: 4088, max: 4102 }),
    keys: joined(weighted([3, text], [2, fc.constantFrom(...'\x7f\x17\x16\x04\r\x03\xff')]), 8),
    change: fc.constantFrom({}, { icanon: false }),
  })
  .map(({ start, filler, length, keys, change }) => ({
    start,
    steps: [{ input: filler.repeat(length).slice(0, length) }, { input: keys }, { change }, { input: 'z\n' }],
  }));
