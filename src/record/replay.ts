import { setImmediate as nextTurn } from 'node:timers/promises';
import { Cursor } from './cursor';
import type { Item } from './items';
import { Reading, type ReadingSettings } from './reading';
import type { SessionRecord } from './record';

const TURN_MS = 5;

/** A Reading of the past, for a reader that goes at its own pace. It costs nothing while it is not asked for more. */
export class Replay extends Reading {
  private readonly cursor: Cursor;

  constructor(
    private readonly record: SessionRecord,
    read: (item: Item) => void,
    settings?: ReadingSettings & { readonly mostBehind?: number },
  ) {
    super(read, settings);
    this.cursor = new Cursor(record, settings?.mostBehind);
  }

  get isAtEnd(): boolean {
    return this.cursor.isAtEnd;
  }

  /** Reads on for a few milliseconds. */
  work(): void {
    const deadline = performance.now() + TURN_MS;
    while (!this.isAtEnd && performance.now() < deadline) for (const entry of this.cursor.next()) this.add(entry);
  }

  /** Resolves when it has read what is in the record now, however much more comes meanwhile. */
  async catchUp(): Promise<void> {
    const { sequence } = this.record;
    for (this.work(); this.cursor.sequence < sequence; this.work()) await nextTurn();
  }
}
