import type { Direction } from '../text/traffic';
import { firstWhere } from './bisect';
import type { Boundary, Data, Entry } from './entries';
import { KEPT_BYTES, type Lane } from './lane';
import type { SessionRecord } from './record';

const BATCH_EVENTS = 500;

interface Place {
  readonly lane: Lane;
  readonly direction: Direction;
  read: number;
}

/** Reads a record from its beginning, at the reader's own pace. It says so where the record no longer has what comes next. */
export class Cursor {
  /** Every entry up to this one has been read or passed over. */
  sequence = 0;
  private readonly places: readonly Place[];
  /** With the output before this entry gone, only the changes from that time still matter. */
  private firstWanted = 0;

  /** A reader that wants only the newest bytes of each kind gives `mostBehind`. */
  constructor(
    private readonly record: SessionRecord,
    private readonly mostBehind = KEPT_BYTES,
  ) {
    this.places = [
      { lane: record.output, direction: 'received', read: 0 },
      { lane: record.otherData, direction: 'sent', read: 0 },
    ];
  }

  get isAtEnd(): boolean {
    return this.sequence === this.record.sequence;
  }

  /** The next few entries, in order. There can be none before the end is reached. */
  next(): Entry[] {
    const { landmarks, changes, notes } = this.record;
    const gone = this.places.flatMap((place) => this.skipWhatIsGone(place));
    if (gone.length > 0) return gone;

    // Beyond the end of any one batch, that batch's source may have entries which come first.
    let horizon = this.record.sequence;
    const eventBatches = [landmarks, changes, notes].map((events: readonly Entry[]) => {
      const first = firstWhere(events, ({ sequence }) => sequence > this.sequence);
      horizon = Math.min(horizon, events[first + BATCH_EVENTS - 1]?.sequence ?? horizon);
      return events.slice(first, first + BATCH_EVENTS);
    });
    const dataBatches = this.places.map((place) => {
      const entries = place.lane.entriesFrom(place.read);
      if (place.read + lengthOf(entries) < place.lane.end) horizon = Math.min(horizon, entries.at(-1)?.sequence ?? 0);
      return { place, entries };
    });

    const isDue = ({ sequence }: Entry) => sequence <= horizon;
    for (const { place, entries } of dataBatches) place.read += lengthOf(entries.filter(isDue));
    this.sequence = horizon;
    return [...eventBatches, ...dataBatches.map(({ entries }) => entries)]
      .flat()
      .filter((entry) => isDue(entry) && (entry.sequence >= this.firstWanted || entry.kind === 'change'))
      .sort((a, b) => a.sequence - b.sequence);
  }

  private skipWhatIsGone(place: Place): Boundary[] {
    const { lane, direction } = place;
    const start = Math.max(lane.start, lane.end - this.mostBehind);
    const count = start - place.read;
    if (count <= 0) return [];
    place.read = start;
    const { sequence = this.sequence, time = Date.now() } = lane.entriesFrom(start)[0] ?? {};
    if (direction === 'received') this.firstWanted = sequence;
    const bytes = `${count.toLocaleString('en')} ${direction === 'sent' ? 'sent or transferred ' : ''}bytes`;
    const text = `${bytes} were dropped here: only the last ${this.mostBehind / 2 ** 20} MiB ${this.mostBehind > 2 ** 20 ? 'are' : 'is'} kept.`;
    return [{ kind: 'boundary', cause: 'gone', sequence, time, text, direction }];
  }
}

const lengthOf = (entries: readonly Data[]) => entries.reduce((sum, { bytes }) => sum + bytes.length, 0);
