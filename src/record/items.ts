// What a Reading makes of entries. These are values, and only the pane gives them colours.
import { SharedCut } from '../text/shared-cut';
import type { Direction, Slice, Traffic } from '../text/traffic';
import type { Boundary, Conditions, Data, Note } from './entries';
import type { Frame } from './frames/frame';

/** A reader can give the event loop back after this much. */
export const SLICE_BYTES = 8192;

/** Some bytes of the console, to be read as text. A transfer's blocks are never among them. */
export class Passage implements Traffic {
  readonly kind = 'passage';
  readonly direction: Direction;
  readonly time: number;
  readonly whose: Data['whose'];
  readonly encoding: string;
  /** The same bytes also come as frames, which the pane, logs and agents show in their place. */
  readonly isFramed: boolean;
  private madeSlices: Slice[] | undefined;

  constructor(
    readonly bytes: Uint8Array,
    entry: Data,
    conditions: Conditions,
  ) {
    this.direction = entry.direction;
    this.time = entry.time;
    this.whose = entry.whose;
    this.encoding = conditions.encoding;
    this.isFramed = conditions.frames !== undefined;
  }

  /** Every reader gets the same ones, through which they share the lines that the first of them has cut. */
  get slices(): readonly Slice[] {
    const { direction, bytes, time, encoding } = this;
    if (this.madeSlices) return this.madeSlices;
    this.madeSlices = [];
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
      const part = bytes.length > SLICE_BYTES ? bytes.subarray(at, at + SLICE_BYTES) : bytes;
      this.madeSlices.push({ direction, bytes: part, time, encoding, cut: new SharedCut() });
    }
    return this.madeSlices;
  }
}

export interface Frames {
  readonly kind: 'frames';
  readonly frames: readonly Frame[];
  readonly byteCount: number;
}

/** Rows of our own that belong under the line which has just ended, such as a crash's. They take a moment to work out. */
export interface Annotation {
  readonly kind: 'annotation';
  /** These are absent until they are known. Each is one line of plain text. */
  rows: readonly string[] | undefined;
  /** It resolves once the rows are there, which is within seconds, and never rejects. */
  readonly known: Promise<void>;
}

/** A break or a damaged byte, as a port with `parmrk` reports it. */
export interface LineFault {
  readonly kind: 'fault';
  readonly cause: 'damage';
  readonly text: string;
  readonly time: number;
  /** A pattern must neither match across the place nor take it for a line end, so it sees one byte that is no ASCII. */
  readonly standIn: Passage;
}

export type Item = Passage | Frames | Annotation | LineFault | Boundary | Note;

export const byteCountOf = (item: Item): number =>
  item.kind === 'passage' ? item.bytes.length : item.kind === 'frames' ? item.byteCount : 0;

export const isReceivedText = (item: Item): item is Passage => item.kind === 'passage' && item.direction === 'received';

export const textToSearch = (item: Item): Passage | undefined =>
  item.kind === 'fault' ? item.standIn : isReceivedText(item) ? item : undefined;

/** That sent bytes are gone says nothing of the lines that were received. */
export const endsLines = (item: Item): item is Boundary | LineFault =>
  item.kind === 'fault' || (item.kind === 'boundary' && item.direction !== 'sent');
