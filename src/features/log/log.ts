import { errorCode, errorMessage } from '../../ports';
import { Transcript, WhenKnown, type Entry, type Item } from '../../record';
import { createStamper } from '../../text/stamps';
import { RotatingFile } from './rotating-file';
import type { LogSettings } from './settings';

const MOST_PENDING = 32 * 1024 * 1024;
/** Counted for each chunk, so that a flood of single bytes is bounded too. */
const CHUNK_COST = 128;
/** IOV_MAX. */
const CHUNKS_PER_WRITE = 1024;
const RETRY_MS = 500;
/** Each write wakes a thread, so bytes are gathered until there are this many, or for this long. */
const GATHER = { bytes: 512 * 1024, milliseconds: 20 };

const CAUSES: Partial<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'your disk quota is used up',
  EAGAIN: 'it is not taking data',
  EACCES: 'permission denied',
  EROFS: 'the disk is read-only',
  EISDIR: 'that is a folder',
};
const causeOf = (error: unknown) => CAUSES[errorCode(error) ?? ''] ?? errorMessage(error);

/** A session's log. The session never waits for it: what the disk cannot take is kept, up to a bound, and then counted. */
export class Log {
  private readonly file: RotatingFile;
  private readonly transcript: Transcript | undefined;
  private readonly items = new WhenKnown((item) => this.addText(this.transcript?.read(item)));
  private readonly pending: Uint8Array[] = [];
  private pendingCost = 0;
  private lostBytes = 0;
  private isFailing = false;
  private writing: Promise<void> | undefined;
  /** For the next write: after gathering, or after a failure. */
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    readonly settings: LogSettings,
    private readonly warn: (text: string) => void,
  ) {
    this.file = new RotatingFile(settings.path, settings.maxBytes, settings.format === 'text');
    const stamp = createStamper(settings.timestamps ?? 'iso', Date.now());
    this.transcript = settings.format === 'text' ? new Transcript(stamp, settings.sent ?? false) : undefined;
  }

  static async open(settings: LogSettings, warn: (text: string) => void): Promise<Log> {
    const log = new Log(settings, warn);
    await log.file.open().catch((error: unknown) => {
      throw new Error(`Cannot open the log ${settings.path}: ${causeOf(error)}.`);
    });
    return log;
  }

  /** A raw log is the wire and nothing else. */
  addEntry(entry: Entry): void {
    if (this.transcript || entry.kind !== 'data' || entry.isHandedBack) return;
    if (entry.direction === 'received' || this.settings.sent) this.enqueue(entry.bytes);
  }

  addItem(item: Item, columns: number): void {
    if (!this.transcript) return;
    this.transcript.columns = columns;
    this.items.add(item);
  }

  /** Resolves when everything is on disk, or has been reported as lost. */
  async close(): Promise<void> {
    await this.items.emptied();
    this.addText(this.transcript?.end());
    while (this.writing) await this.writing;
    await this.writePending();
    for (const chunk of this.pending.splice(0)) this.lostBytes += chunk.length;
    this.reportLoss();
    await this.file.close().catch((error: unknown) => this.reportFailure(error));
  }

  private addText(text: string | undefined): void {
    if (text) this.enqueue(Buffer.from(text));
  }

  private enqueue(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    // Once bytes have been lost, all are until the rest is written: one gap, in a known place.
    if (this.lostBytes > 0 || this.pendingCost > MOST_PENDING) {
      if (this.lostBytes === 0)
        this.warn(`The log ${this.file.path} cannot keep up, and is losing data. The session goes on.`);
      this.lostBytes += bytes.length;
      return;
    }
    this.pending.push(bytes);
    this.pendingCost += bytes.length + CHUNK_COST;
    this.schedule();
  }

  private schedule(): void {
    if (this.writing || this.pending.length === 0) return;
    if (this.pendingCost >= GATHER.bytes && !this.isFailing) this.startWriting();
    else this.timer ??= setTimeout(() => this.startWriting(), this.isFailing ? RETRY_MS : GATHER.milliseconds);
  }

  private startWriting(): void {
    this.writing ??= this.writePending().finally(() => {
      this.writing = undefined;
      this.schedule();
    });
  }

  private async writePending(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      for (let due = this.pending.length; due > 0;) {
        due -= this.consume(await this.file.append(this.pending.slice(0, Math.min(due, CHUNKS_PER_WRITE))));
      }
      this.isFailing = false;
      if (this.pending.length === 0) this.reportLoss();
    } catch (error) {
      this.reportFailure(error);
    }
  }

  /** Returns how many chunks that completes. */
  private consume(written: number): number {
    let [whole, rest] = [0, written];
    for (let chunk = this.pending[0]; chunk && chunk.length <= rest; chunk = this.pending[++whole])
      rest -= chunk.length;
    this.pending.splice(0, whole);
    if (this.pending[0]) this.pending[0] = this.pending[0].subarray(rest);
    this.pendingCost -= written + whole * CHUNK_COST;
    return whole;
  }

  private reportFailure(error: unknown): void {
    if (!this.isFailing) this.warn(`Cannot write the log ${this.file.path}: ${causeOf(error)}. The session goes on.`);
    this.isFailing = true;
  }

  private reportLoss(): void {
    if (this.lostBytes > 0)
      this.warn(
        `The log ${this.file.path} lacks ${this.lostBytes.toLocaleString('en')} bytes that could not be written.`,
      );
    this.lostBytes = 0;
  }
}
