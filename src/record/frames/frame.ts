import { hexBytes } from '../../text/sequences';
import type { Direction } from '../../text/traffic';
import { phrase, RowWriter, Tone } from './row-writer';

export type Verdict = 'ok' | 'bad' | 'unchecked' | 'stray' | 'unfinished';

/** What a framing has made of a frame. */
export interface Meaning {
  /** It is absent where the framing has no checksum. */
  readonly verdict?: Verdict;
  /** With `bad`, the checksum that would be right. A frame that is too short for one has none. */
  readonly expected?: Uint8Array;
  /** Most frames of a flood are never looked at, so the words are found only when they are wanted. */
  summarize?(row: RowWriter, frame: Frame): void;
}

export class Frame {
  /** Its bytes are those of `source` between `start` and `end`, since a view for each frame would be slow to make. */
  constructor(
    readonly direction: Direction,
    readonly time: number,
    readonly source: Buffer,
    readonly start: number,
    readonly end: number,
    readonly meaning: Meaning,
  ) {}

  get length(): number {
    return this.end - this.start;
  }

  get bytes(): Buffer {
    return this.source.subarray(this.start, this.end);
  }
}

const RX = phrase('RX');
const TX = phrase('TX');
const OK = phrase('ok');
const BAD = phrase('BAD');
const FAULTS = { stray: phrase('stray bytes'), unfinished: phrase('unfinished') };
const GAP = phrase('  ');
const LENGTH_COLUMNS = 5;
/** The bytes begin at this place in a row. Each takes two digits, and a space parts it from the next. */
export const HEX_COLUMN = RX.length + LENGTH_COLUMNS + GAP.length;

/** A row has the direction, the length, the bytes, the verdict and the summary. */
export function writeRow(row: RowWriter, frame: Frame): void {
  const { meaning } = frame;
  if (frame.direction === 'received') row.putIn(Tone.received, RX);
  else row.putIn(Tone.sent, TX);
  row.number(frame.length, LENGTH_COLUMNS).put(GAP).hex(frame.source, frame.start, frame.end);
  if (meaning.verdict) writeVerdict(row.put(GAP), meaning);
  meaning.summarize?.(row.put(GAP), frame);
}

function writeVerdict(row: RowWriter, { verdict, expected }: Meaning): void {
  if (verdict === 'ok') row.putIn(Tone.good, OK);
  else if (verdict === 'unchecked') row.text('no checksum');
  else if (verdict === 'stray' || verdict === 'unfinished') row.putIn(Tone.fault, FAULTS[verdict]);
  else row.putIn(Tone.alarm, BAD).text(expected ? `, expected ${hexBytes(expected)}` : ', too short');
}

let plainWriter: RowWriter | undefined;

export function plainRow(frame: Frame): string {
  plainWriter ??= new RowWriter();
  writeRow(plainWriter, frame);
  return plainWriter.take();
}
