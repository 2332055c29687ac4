import type { Subscription } from '../base/emitter';
import type { Data, Entry } from './entries';
import { byteCountOf, type Annotation, type Item } from './items';

const MOST_REMEMBERED = 4000;
/** With more than this waiting behind it, an annotation is left out, and the text goes on. */
const MOST_HELD_BYTES = 8 * 1024 * 1024;
const ITEM_COST = 64;

export interface PlacedAnnotation {
  /** How many of the entry's bytes come after the end of its line. */
  readonly bytesAfter: number;
  readonly annotation: Annotation;
}

/** It is given the device's text and each boundary as they come, and returns the annotations in order. */
export type Annotator = (entry: Entry) => readonly PlacedAnnotation[];

/** An annotation is worked out once, when its line comes: by the time that somebody looks back, its sources may have changed. */
export class Annotations {
  private annotator: Annotator | undefined;
  private readonly bySequence = new Map<number, readonly PlacedAnnotation[]>();
  private count = 0;

  use(annotator: Annotator): Subscription {
    this.annotator = annotator;
    return {
      dispose: () => {
        if (this.annotator === annotator) this.annotator = undefined;
      },
    };
  }

  workOut(entry: Entry): void {
    const placed = this.annotator?.(entry);
    if (!placed?.length) return;
    this.bySequence.set(entry.sequence, placed);
    this.count += placed.length;
    if (this.count > 2 * MOST_REMEMBERED) this.forgetSome(entry.sequence);
  }

  of({ sequence }: Data): readonly PlacedAnnotation[] | undefined {
    return this.bySequence.get(sequence);
  }

  /** Most turn out to have no rows, so those go first. */
  private forgetSome(newest: number): void {
    for (const isEmptyOnly of [true, false])
      for (const [sequence, placed] of this.bySequence) {
        if (sequence === newest || this.count <= MOST_REMEMBERED) break;
        if (isEmptyOnly && placed.some(({ annotation }) => annotation.rows?.length !== 0)) continue;
        this.bySequence.delete(sequence);
        this.count -= placed.length;
      }
  }
}

/** For a reader that cannot wait by itself, this keeps back what follows an annotation until its rows are known. */
export class WhenKnown {
  private readonly held: Item[] = [];
  private cost = 0;

  constructor(private readonly read: (item: Item) => void) {}

  add(item: Item): void {
    if (this.held.length === 0 && item.kind !== 'annotation') return this.read(item);
    this.held.push(item);
    this.cost += ITEM_COST + byteCountOf(item);
    if (item.kind === 'annotation') void item.known.then(() => this.release());
    this.release();
  }

  async emptied(): Promise<void> {
    await Promise.all(this.held.flatMap((item) => (item.kind === 'annotation' ? item.known : [])));
    this.release();
  }

  private release(): void {
    let count = 0;
    for (const item of this.held) {
      if (item.kind === 'annotation' && !item.rows && this.cost <= MOST_HELD_BYTES) break;
      this.cost -= ITEM_COST + byteCountOf(item);
      count++;
    }
    for (const item of this.held.splice(0, count)) this.read(item);
  }
}
