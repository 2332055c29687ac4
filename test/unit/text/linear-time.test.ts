// Each stage of the stream on its worst inputs. It compares processor time for two sizes, so no speed is assumed.
import { describe, expect, test } from 'vitest';
import { LineDiscipline, PANE_OPTIONS } from '../../../src/discipline';
import { score } from '../../../src/features/baud/score';
import { PlotFeed } from '../../../src/features/plot/feed';
import { createRenderer } from '../../../src/features/views/create-renderer';
import { DEFAULT_VIEW } from '../../../src/features/views/settings';
import { Backlog } from '../../../src/session';
import { Unread } from '../../../src/session/line/unread';
import { ErrorMarks } from '../../../src/record/error-marks';
import { Screen } from '../../../src/pane/screen';
import { SessionRecord } from '../../../src/record/record';
import { FROM_DEVICE, passageOf } from '../../support/traffic';
import { paneTermios } from '../../../src/termios';
import { withoutEscapes } from '../../../src/text/sequences';
import { Transcript } from '../../../src/record/transcript';

const SMALL = 12_000;
const FACTOR = 10;
/** Linear work takes 10 times as long, and quadratic 100. */
const MOST_GROWTH = 35;
/** Less than this is the noise of the measurement. */
const LEAST_MS = 2;

/** A beginning, and what is repeated after it. */
const INPUTS: Record<string, [string, string | Buffer]> = {
  'twice-encoded text': ['', 'the sensor said \u00e2\u0080\u009dhello\u00e2\u0080\u009d and went on\n'],
  'strings that open and never end': ['', '\u009d'],
  'escapes that open and never end': ['', '\x1b]\x1bP\x1b[1;\x1b('],
  'one endless string': ['\x1b]', 'x'],
  'one endless control sequence': ['\x1b[', '1;'],
  'one endless line of colours and matches': ['', '\x1b[31merr'],
  'one endless number': ['a:', '1'],
  'labels without a value': ['', `${'a b c '.repeat(160)}\n`],
  'edits at the start of a long line': ['x'.repeat(4000), '\r\x1b[@\x1b[Py\b'],
  'a full-screen program': ['', '\x1b[12;40H\x1b[7m50%\x1b[m\x1b[K\x1b[A\x1b[400Cx\x1b7'],
  'marks that combine': ['a\b', '\u0301'],
  'empty lines': ['', '\r\n'],
  'undecodable bytes and error marks': ['', Buffer.of(0xff, 0, 0xe2, 0x80, 0xff, 0xff)],
};

const received = (bytes) => ({ direction: 'received', bytes, time: 0 }) as const;
const ignore = () => {};

function screen(expectsNoise: boolean) {
  const made = new Screen(expectsNoise, ignore);
  made.open(ignore);
  return { add: (bytes) => made.write(bytes), end: () => (made.cut(), made.dispose()) };
}

const view = (settings) => () => {
  const renderer = createRenderer(
    { ...DEFAULT_VIEW, ...settings },
    { startedAt: 0, columns: () => 80, expectsNoise: true },
  )!;
  return { add: (bytes) => renderer.render(received(bytes)), end: () => renderer.release() };
};

const transcript = (direction) => () => {
  const made = new Transcript(() => '[time] ', true);
  return { add: (bytes) => made.add({ direction, bytes, time: 0 }), end: () => made.end() };
};

const STAGES: Record<string, () => { add(bytes: Buffer): unknown; end?(): unknown }> = {
  "a device's screen": () => screen(true),
  "a program's screen": () => screen(false),
  'the discipline'() {
    const made = new LineDiscipline(
      paneTermios('line'),
      { screen: ignore, deliver: ignore, signal: ignore },
      PANE_OPTIONS,
    );
    made.input(Buffer.from('half typed'));
    return { add: (bytes) => made.output(bytes), end: () => made.dispose() };
  },
  'timestamps in another encoding': view({ timestamps: 'clock', encoding: 'gbk' }),
  'the filter and highlights': view({ filter: '(e|r)+x?', highlights: [{ pattern: 'err', color: 'red' }] }),
  'the controls view': view({ view: 'controls' }),
  'the hex view': view({ view: 'hex' }),
  'a text log': transcript('received'),
  'a text log of what is sent': transcript('sent'),
  'removing escapes': () => ({ add: (bytes) => withoutEscapes(String(bytes)) }),
  'the score of a speed': () => ({ add: score }),
  'error marks'() {
    const marks = new ErrorMarks();
    return { add: (bytes) => marks.split(bytes) };
  },
  'the plot'() {
    const feed = new PlotFeed();
    return { add: (bytes) => feed.read(passageOf(bytes)) };
  },
  'the backlog, the record and the input of a lease'() {
    const [backlog, record] = [new Backlog<Uint8Array>(1024 * 1024, ({ length }) => length), new SessionRecord()];
    const unread = new Unread(new AbortController().signal, () => Promise.resolve(), ignore);
    return { add: (bytes) => (backlog.add(bytes), record.addData({ ...FROM_DEVICE, bytes }, 0), unread.add(bytes, 0)) };
  },
};

function processorMs(stage: string, input: string, size: number, piece: number) {
  const [beginning, repeated] = INPUTS[input]!;
  const bytes = Buffer.concat([Buffer.from(beginning), Buffer.alloc(size, repeated)]);
  const made = STAGES[stage]!();
  const before = process.cpuUsage();
  for (let at = 0; at < bytes.length; at += piece) made.add(bytes.subarray(at, at + piece));
  made.end?.();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

describe.each(Object.keys(STAGES))('%s takes linear time', (stage) => {
  test.each(Object.keys(INPUTS))('on %s', (input) => {
    for (const piece of [16, SMALL * FACTOR]) {
      // Compiling and collecting garbage can only add time, so one linear round is proof enough.
      let growth = Infinity;
      for (let round = 0; round < 4 && growth >= MOST_GROWTH; round++) {
        const small = Math.min(...[0, 1].map(() => processorMs(stage, input, SMALL, piece)));
        growth = processorMs(stage, input, SMALL * FACTOR, piece) / Math.max(small, LEAST_MS);
      }
      expect(growth, `in pieces of ${piece} bytes`).toBeLessThan(MOST_GROWTH);
    }
  });
});
