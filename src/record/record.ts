import { isDeepStrictEqual } from 'node:util';
import { wallTime } from '../ports/clock';
import { FIRST_CONDITIONS, isDeviceOutput } from './entries';
import type { Boundary, Change, Conditions, Data, Entry, Note, Unplaced } from './entries';
import { Lane } from './lane';
import { Readers } from './readers';

/** At least this many are kept of each kind of entry but data. */
const KEPT_EVENTS = 5000;
const LONGEST_KEPT_NOTE = 500;
/** Reads that follow each other closely share the stamp of the first, so an answer's can be this much too early. */
const STAMP_SLACK_MS = 0.5;

/** All that has happened in a session, in order. Each kind has room of its own, so that none pushes out another. */
export class SessionRecord {
  conditions = FIRST_CONDITIONS;
  /** The number of the newest entry. */
  sequence = 0;
  readonly output = new Lane();
  /** This lane has what was sent, and the blocks of transfers. */
  readonly otherData = new Lane();
  /** These are the entries without which the output would be misread: boundaries, and changes of the conditions. */
  readonly landmarks: (Boundary | Change)[] = [];
  readonly changes: Change[] = [];
  readonly notes: Note[] = [];
  private readonly readers = new Readers<Entry>();
  /** A reader of the present is called with each entry as it is added. For the past there is `Cursor`. */
  readonly onEntry = this.readers.subscribe;
  /** For each landmark, how much output had come before it. */
  private readonly landmarkPlaces: number[] = [];
  private lastSentAt = 0;
  private lastDataAt: number | undefined;

  addData({ direction, bytes, whose, sender, isHandedBack }: Unplaced<Data>, stamp: number): void {
    // What was read well before a send, as during a stall of the host, is no answer to it, and keeps its own time.
    const mayBeAnswer = direction === 'received' && stamp < this.lastSentAt && stamp > this.lastSentAt - STAMP_SLACK_MS;
    const time = mayBeAnswer ? this.lastSentAt : Math.round(stamp * 1000) / 1000;
    if (direction === 'sent') this.lastSentAt = time;
    this.lastDataAt = time;
    const entry: Data = {
      kind: 'data',
      sequence: ++this.sequence,
      time,
      direction,
      bytes,
      whose,
      sender,
      isHandedBack,
    };
    const lane = isDeviceOutput(entry) ? this.output : this.otherData;
    lane.add(entry);
    this.readers.tell(entry);
  }

  addBoundary(boundary: Unplaced<Boundary>): void {
    const time = (boundary.cause === 'missing' ? this.lastDataAt : undefined) ?? wallTime();
    this.addLandmark({ ...boundary, kind: 'boundary', sequence: ++this.sequence, time });
  }

  addChange(change: Omit<Unplaced<Change>, 'conditions'>): void {
    const entry: Change = { ...change, kind: 'change', ...this.nextPlace() };
    keep(this.changes, entry);
    this.readers.tell(entry);
  }

  /** It adds an entry only if something differs. */
  changeConditions(change: Partial<Conditions>): void {
    const conditions = { ...this.conditions, ...change };
    if (isDeepStrictEqual(conditions, this.conditions)) return;
    this.conditions = conditions;
    this.addLandmark({ conditions, kind: 'change', ...this.nextPlace() });
  }

  addNote(text: string): void {
    const entry: Note = { kind: 'note', text, ...this.nextPlace() };
    keep(
      this.notes,
      text.length > LONGEST_KEPT_NOTE ? { ...entry, text: `${text.slice(0, LONGEST_KEPT_NOTE)}…` } : entry,
    );
    this.readers.tell(entry);
  }

  private addLandmark(entry: Boundary | Change): void {
    const dropped = keep(this.landmarks, entry);
    const place = keep(this.landmarkPlaces, this.output.end).at(-1) ?? 0;
    this.output.forgetBefore(place);
    const stillInForce = dropped.findLast(({ kind }) => kind === 'change');
    if (stillInForce) {
      this.landmarks.unshift(stillInForce);
      this.landmarkPlaces.unshift(place);
    }
    this.readers.tell(entry);
  }

  private nextPlace(): { sequence: number; time: number } {
    return { sequence: ++this.sequence, time: wallTime() };
  }
}

/** Returns the items that had to make room. */
function keep<T>(items: T[], item: T): T[] {
  items.push(item);
  return items.length < 2 * KEPT_EVENTS ? [] : items.splice(0, KEPT_EVENTS);
}
