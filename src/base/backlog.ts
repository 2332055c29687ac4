/** Counted for each entry, so that a flood of single bytes is bounded too. */
const ENTRY_COST = 64;

/** The newest entries that fit in a number of bytes. */
export class Backlog<Entry> {
  private readonly queue: Entry[] = [];
  private cost = 0;
  private skipped = 0;

  constructor(
    private readonly mostBytes: number,
    private readonly sizeOf: (entry: Entry) => number,
  ) {}

  get entries(): readonly Entry[] {
    return this.queue;
  }

  add(entry: Entry): void {
    this.queue.push(entry);
    this.cost += this.sizeOf(entry) + ENTRY_COST;
    while (this.cost > this.mostBytes && this.queue.length > 1) this.skipped += this.sizeOf(this.take() ?? entry);
  }

  take(): Entry | undefined {
    const entry = this.queue.shift();
    if (entry) this.cost -= this.sizeOf(entry) + ENTRY_COST;
    return entry;
  }

  /** How many bytes were dropped ahead of the next entry. Told once. */
  takeSkipped(): number {
    const { skipped } = this;
    this.skipped = 0;
    return skipped;
  }

  clear(): void {
    this.queue.length = this.cost = this.skipped = 0;
  }
}
