export const MOST_HISTORY_LINES = 100;

/** Earlier lines, and the place among them that Up and Down have reached. */
export class History {
  private readonly lines: Uint8Array[] = [];
  /** How many lines back the one on show is; 0 is the line that was being typed. */
  private depth = 0;
  private draft: Uint8Array | undefined;

  /** Keeps the array. */
  remember(line: Uint8Array): void {
    const last = this.lines.at(-1);
    const isRepeat = last?.length === line.length && last.every((byte, index) => byte === line[index]);
    if (!isRepeat && this.lines.push(line) > MOST_HISTORY_LINES) this.lines.shift();
  }

  /** Keeps the array. */
  older(current: Uint8Array): Uint8Array | undefined {
    if (this.depth === this.lines.length) return undefined;
    if (this.depth === 0) this.draft = current;
    return this.lines.at(-++this.depth);
  }

  newer(): Uint8Array | undefined {
    if (this.depth === 0) return undefined;
    return --this.depth === 0 ? this.draft : this.lines.at(-this.depth);
  }

  rewind(): void {
    this.depth = 0;
    this.draft = undefined;
  }
}
