import { monotonicTime } from '../clock';
import { ENDED, READ_BYTES, type Watch } from './poller';
import { costOf, SHARED, type Batch, type PortReport } from './protocol';

const BATCH = { bytes: 96 * 1024, stamps: 256 };
/** Reads closer together than this share a stamp, which bounds what stamps cost. */
const STAMP_STEP_MS = 0.25;
/** A read this small has emptied the driver, and asking again would only delay it. */
const SMALL_READ = 1024;

/**
 * One port on the reader thread. While the host keeps up, each read is posted at once. While it does not, reads are
 * gathered into batches, which wait in the host's message queue: so only a backlog costs memory.
 */
export class Intake<Watched extends Watch> {
  private readonly buffer = new Uint8Array(BATCH.bytes + READ_BYTES);
  private filled = 0;
  private stamps: number[] = [];
  private isFull = false;
  private hasEnded = false;
  private quiet: { readonly milliseconds: number; since: number } | undefined;

  constructor(
    readonly watch: Watched,
    private readonly shared: Int32Array,
    private readonly capacity: number,
    private readonly report: (report: PortReport) => void,
  ) {}

  /** Call before each wait. Returns the longest that it may take. */
  prepare(): number {
    let { isPaused } = this;
    if (this.filled > 0 || this.isFull || isPaused) {
      // Asked for before looking, so that the host cannot catch up or resume unnoticed in between.
      Atomics.store(this.shared, SHARED.wantsWake, 1);
      isPaused = this.isPaused;
      if (this.undelivered === 0) {
        this.isFull = false;
        this.post();
      }
    }
    const wasReading = this.watch.wantsInput;
    this.watch.wantsInput = !this.hasEnded && !this.isFull && !isPaused;
    if (!this.quiet || !this.watch.wantsInput) return Infinity;
    if (!wasReading) this.quiet.since = monotonicTime();
    return Math.max(0, this.quiet.since + this.quiet.milliseconds - monotonicTime());
  }

  /** Call after each wait. */
  work(): void {
    const { watch, quiet } = this;
    if (watch.wantsRoom && watch.hasRoom) {
      watch.wantsRoom = false;
      this.report({ type: 'room' });
    }
    if (!watch.wantsInput || !(watch.mayHaveInput || quiet)) return;
    const count = this.readBatch();
    if (quiet && count > 0) quiet.since = monotonicTime();
    if (count === ENDED || (count === 0 && quiet && monotonicTime() >= quiet.since + quiet.milliseconds)) {
      this.hasEnded = true;
      this.post();
      this.report({ type: 'ended' });
    }
  }

  endWhenQuiet(milliseconds: number): void {
    this.quiet ??= { milliseconds, since: monotonicTime() };
  }

  /** Hands over what has been gathered. */
  post(): void {
    if (this.filled === 0) return;
    const batch: Batch = { type: 'batch', bytes: this.buffer.slice(0, this.filled), stamps: this.stamps };
    this.filled = 0;
    this.stamps = [];
    const cost = costOf(batch);
    const isOver = Atomics.add(this.shared, SHARED.undelivered, cost) + cost >= this.capacity;
    this.report(batch);
    if (isOver && !this.isFull) this.report({ type: 'full' });
    this.isFull ||= isOver;
  }

  close(): void {
    this.keep(this.watch.close(this.room()));
    this.post();
  }

  private get undelivered(): number {
    return Atomics.load(this.shared, SHARED.undelivered);
  }

  private get isPaused(): boolean {
    return Atomics.load(this.shared, SHARED.paused) !== 0;
  }

  /** No more than one batch, so that a flood on one port leaves time for the others. */
  private readBatch(): number {
    let total = 0;
    let count: number;
    let isBatchFull: boolean;
    do {
      count = this.watch.read(this.room());
      total += this.keep(count);
      isBatchFull = this.filled >= BATCH.bytes || this.stamps.length >= 2 * BATCH.stamps;
    } while (count >= SMALL_READ && !isBatchFull);
    if (isBatchFull || this.undelivered === 0) this.post();
    return count === ENDED ? ENDED : total;
  }

  private room(): Uint8Array {
    return this.buffer.subarray(this.filled, this.filled + READ_BYTES);
  }

  private keep(count: number): number {
    if (count <= 0) return 0;
    const time = monotonicTime();
    if (time - (this.stamps.at(-1) ?? -Infinity) >= STAMP_STEP_MS) this.stamps.push(this.filled, time);
    this.filled += count;
    return count;
  }
}
