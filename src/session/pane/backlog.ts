const MOST_BYTES = 1024 * 1024;
/** Counted for each entry, so that a flood of single bytes is bounded too. */
const ENTRY_COST = 64;

export interface Arrival {
  readonly bytes: Uint8Array;
  /** Milliseconds since the epoch. */
  readonly time: number;
}

export type Showable = (Arrival & { readonly direction: 'received' | 'sent' }) | { readonly notice: string };

const sizeOf = (entry: Showable) => ('bytes' in entry ? entry.bytes.length : 0);

/** What waits for a screen that is behind. The oldest goes first, so that the pane skips to the present. */
export class Backlog {
  private readonly entries: Showable[] = [];
  private cost = 0;
  private skipped = 0;

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  add(entry: Showable): void {
    this.entries.push(entry);
    this.cost += sizeOf(entry) + ENTRY_COST;
    while (this.cost > MOST_BYTES && this.entries.length > 1) {
      const dropped = this.take();
      this.skipped += dropped ? sizeOf(dropped) : 0;
    }
  }

  take(): Showable | undefined {
    const entry = this.entries.shift();
    if (entry) this.cost -= sizeOf(entry) + ENTRY_COST;
    return entry;
  }

  /** How many bytes were dropped ahead of the next entry. Told once. */
  takeSkipped(): number {
    const { skipped } = this;
    this.skipped = 0;
    return skipped;
  }
}
