import { wallTime } from '../ports/clock';
import { Annotations } from './annotations';
import { isDeviceOutput, type Entry } from './entries';
import type { Item } from './items';
import { Readers } from './readers';
import { Reading } from './reading';
import type { SessionRecord } from './record';

/** A session's one Reading of the present, which all readers that keep up share. */
export class LiveReading {
  readonly annotations = new Annotations();
  private readonly readers = new Readers<Item>();
  readonly onItem = this.readers.subscribe;
  private readonly reading = new Reading((item) => this.readers.tell(item), { annotations: this.annotations });
  private timer: NodeJS.Timeout | undefined;
  private isTimerDue = false;

  /** `catchUp` resolves when all that has been read from the port is in the record. */
  constructor(
    record: SessionRecord,
    private readonly catchUp: () => Promise<void>,
  ) {
    // An annotator is a reader of its own, so that its failure costs nobody the text.
    record.onEntry((entry) => this.annotate(entry));
    record.onEntry((entry) => {
      this.reading.add(entry);
      if (entry.kind !== 'data' && !this.isTimerDue) this.stopTimer();
      this.awaitPause();
    });
  }

  private annotate(entry: Entry): void {
    const isText = isDeviceOutput(entry) && !this.reading.conditions.frames;
    if (isText || entry.kind === 'boundary') this.annotations.workOut(entry);
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private awaitPause(): void {
    const deadline = this.timer ? undefined : this.reading.deadline;
    if (deadline !== undefined) this.timer = setTimeout(() => void this.endPause(), Math.max(1, deadline - wallTime()));
  }

  private async endPause(): Promise<void> {
    const now = wallTime();
    this.isTimerDue = true;
    // The rest of a frame may have been read, and not yet delivered.
    await this.catchUp();
    this.isTimerDue = false;
    this.reading.finishFrames(now);
    this.stopTimer();
    this.awaitPause();
  }
}
