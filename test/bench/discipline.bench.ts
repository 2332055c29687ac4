import assert from 'node:assert/strict';
import { openpty } from 'xterm-pty';
import { LineDiscipline, PANE_OPTIONS } from '../../src/discipline';
import { paneTermios, type PaneMode } from '../../src/termios';
import { bestSeconds, megabytesPerSecond, report } from './report';

const ROUNDS = 20;
const SIZE = 2_000_000;
/** The most that one read of a Linux terminal returns. */
const CHUNK = 4096;

type Direction = 'input' | 'output';
type Sink = (bytes: ArrayLike<number>) => void;

/** xterm-pty's discipline alone, without the queues that its pty adds on both sides. It does not export the class. */
interface PeerDiscipline {
  onWriteToLower(sink: Sink): void;
  onWriteToUpper(sink: Sink): void;
  writeFromLower(bytes: number[]): void;
  writeFromUpper(bytes: number[]): void;
}
const { ldisc } = openpty().slave as unknown as { ldisc: PeerDiscipline };
const Peer = ldisc.constructor as new () => PeerDiscipline;

/** Numbered lines of 80 bytes, so that no two are alike. */
function lines(size: number, ending: string): Uint8Array {
  const text = 'sensor reading within limits, temperature 21.5 C, humidity 40 %, pressure 1013 hPa';
  const line = (_: unknown, index: number) => `${index} ${text}`.slice(0, 79) + ending;
  return new TextEncoder().encode(Array.from({ length: size / 80 }, line).join(''));
}

function chunksOf(bytes: Uint8Array, size = CHUNK): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}

function runOurs(mode: PaneMode, direction: Direction, chunks: Uint8Array[], screen: Sink, deliver: Sink): void {
  const discipline = new LineDiscipline(paneTermios(mode), { screen, deliver, signal() {} }, PANE_OPTIONS);
  for (const chunk of chunks) discipline[direction](chunk);
}

function runPeer(direction: Direction, chunks: number[][], screen: Sink, deliver: Sink): void {
  const peer = new Peer();
  peer.onWriteToLower(screen);
  peer.onWriteToUpper(deliver);
  for (const chunk of chunks) peer[direction === 'input' ? 'writeFromLower' : 'writeFromUpper'](chunk);
}

let consumed = 0;
const consume: Sink = (bytes) => void (consumed += bytes.length);

function results(run: (screen: Sink, deliver: Sink) => void): Buffer[] {
  const screen: Uint8Array[] = [];
  const delivered: Uint8Array[] = [];
  run(
    (bytes) => screen.push(Uint8Array.from(bytes)),
    (bytes) => delivered.push(Uint8Array.from(bytes)),
  );
  return [Buffer.concat(screen), Buffer.concat(delivered)];
}

function compare(name: string, mode: PaneMode, direction: Direction, ending: string, atLeast: number): void {
  const chunks = chunksOf(lines(SIZE, ending));
  // The peer takes arrays of numbers, and is not charged for making them.
  const arrays = chunks.map((chunk) => Array.from(chunk));
  assert.deepEqual(
    results((...sinks) => runOurs(mode, direction, chunks.slice(0, 5), ...sinks)),
    results((...sinks) => runPeer(direction, arrays.slice(0, 5), ...sinks)),
    'Both must do the same work.',
  );
  const { ours, peer } = bestSeconds(ROUNDS, {
    ours: () => runOurs(mode, direction, chunks, consume, consume),
    peer: () => runPeer(direction, arrays, consume, consume),
  });
  report(name, megabytesPerSecond(SIZE, ours), 'MB/s');
  report('  xterm-pty', megabytesPerSecond(SIZE, peer), 'MB/s');
  report('  ratio', peer / ours, '×', { atLeast });
}

function countCopies(direction: Direction): void {
  const chunks = chunksOf(lines(SIZE, '\n'));
  const uncopied = new Set<ArrayLike<number>>(chunks);
  const strikeOff: Sink = (bytes) => uncopied.delete(bytes);
  runOurs('raw', direction, chunks, strikeOff, strikeOff);
  report(`raw ${direction}, chunks copied`, uncopied.size, '', { atMost: 0 });
}

/** In one call each, where anything quadratic would show. The small job runs ten times, to be as exposed to noise. */
function checkLinear(name: string, direction: Direction, make: (size: number) => Uint8Array[]): void {
  const [small, large] = [make(SIZE / 5), make(2 * SIZE)];
  const run = (chunks: Uint8Array[]) => runOurs('line', direction, chunks, consume, consume);
  const { tenSmall, oneLarge } = bestSeconds(ROUNDS, {
    tenSmall: () => Array.from({ length: 10 }, () => run(small)),
    oneLarge: () => run(large),
  });
  report(`${name}, time at ten times the size`, (10 * oneLarge) / tenSmall, '×', { atMost: 15 });
}

function reportRate(name: string, chunks: Uint8Array[]): void {
  const { ours } = bestSeconds(ROUNDS, { ours: () => runOurs('character', 'output', chunks, consume, consume) });
  report(name, megabytesPerSecond(SIZE, ours), 'MB/s');
}

compare('output, character mode', 'character', 'output', '\n', 10);
compare('output, line mode', 'line', 'output', '\n', 10);
compare('cooked input with echo', 'line', 'input', '\r', 5);
countCopies('input');
countCopies('output');
checkLinear('output', 'output', (size) => [lines(size, '\n')]);
checkLinear('cooked input', 'input', (size) => [lines(size, '\r')]);
checkLinear('one endless line', 'input', (size) => [lines(size, ' ')]);
reportRate('output with no line ends', chunksOf(lines(SIZE, ' ')));
reportRate('output in 16-byte chunks', chunksOf(lines(SIZE, '\n'), 16));
assert.ok(consumed > 0);
