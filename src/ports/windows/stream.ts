import { setTimeout as sleep } from 'node:timers/promises';
import { WIN } from './headers';
import { Overlapped } from './overlapped';
import type { Win32 } from './win32';

const READ_BYTES = 64 * 1024;
const WRITE_BYTES = 4096;
/** Keeps a driver that ignores its time-outs, and returns nothing at once, from making us spin. */
const EMPTY_PAUSE_MS = 5;
const LONGEST_CANCEL_MS = 1000;

export interface StreamListener {
  data(bytes: Uint8Array): void;
  writable(): void;
  /** How much to ask for next, where that matters. A rejection ends the stream. */
  nextReadSize?(): Promise<number>;
  ended(): void;
}

/** Moves bytes both ways with overlapped I/O. */
export class Stream {
  /** The size of the write that the driver has not finished. */
  bytesInFlight = 0;
  lastWriteEnded = 0;
  private readonly reader: Overlapped;
  private readonly writer: Overlapped;
  private listener: StreamListener | undefined;
  private readActivity = 0;
  private reading = true;
  private resumeReading: (() => void) | undefined;
  private writing = true;
  private writeBlocked = false;
  private writeFailed = false;
  private discarding = false;
  private stopped = false;

  constructor(win32: Win32, input: number, output: number) {
    this.reader = new Overlapped(win32, input, 'ReadFile', READ_BYTES);
    this.writer = new Overlapped(win32, output, 'WriteFile', WRITE_BYTES);
  }

  start(listener: StreamListener): void {
    if (this.stopped) return;
    this.listener = listener;
    const end = () => this.end();
    this.readToEnd(listener).then(end, end);
    this.announceRoom();
  }

  write(bytes: Uint8Array): number {
    if (this.stopped || this.writeFailed) return 0;
    const taken = this.writing && this.bytesInFlight === 0 ? Math.min(bytes.length, WRITE_BYTES) : 0;
    this.writeBlocked ||= taken < bytes.length;
    if (taken > 0) {
      this.writer.buffer.set(bytes.subarray(0, taken));
      void this.send(taken);
    }
    return taken;
  }

  setReading(reading: boolean): void {
    if (reading !== this.reading) this.readActivity++;
    this.reading = reading;
    if (reading) this.resumeReading?.();
  }

  /** While off, no write is taken. `writable` follows when it is on again. */
  setWriting(writing: boolean): void {
    this.writing = writing;
    this.announceRoom();
  }

  /** Ends the stream once a read has waited this long with nothing to show. */
  async endWhenQuiet(milliseconds: number): Promise<void> {
    let before: number;
    do {
      before = this.readActivity;
      await sleep(milliseconds, undefined, { ref: false });
      // After a stall of the event loop, timers run before the reads that ended meanwhile.
      await sleep(EMPTY_PAUSE_MS);
    } while (this.listener && (this.readActivity !== before || !this.reading));
    this.end();
  }

  /** Gives up the write in flight. */
  async discardOutput(): Promise<void> {
    this.discarding = true;
    await withinPatience(this.writer.cancel());
  }

  /** After this the handles may be closed. */
  async stop(): Promise<void> {
    if (this.stopped) return;
    this.stopped = true;
    this.listener = undefined;
    this.resumeReading?.();
    await withinPatience(Promise.all([this.reader.dispose(), this.writer.dispose()]));
  }

  private async readToEnd(listener: StreamListener): Promise<void> {
    for (;;) {
      if (!this.reading && this.listener) await new Promise<void>((resolve) => (this.resumeReading = resolve));
      const size = (await listener.nextReadSize?.()) ?? READ_BYTES;
      if (!this.listener) return;
      const { count, error } = await this.reader.transfer(0, Math.min(size, READ_BYTES));
      this.readActivity++;
      if (count > 0) this.deliver(count);
      // Drivers abort a read on a line error or a suspend, and not only when the device goes.
      if (error !== 0 && error !== WIN.ERROR_OPERATION_ABORTED) return;
      if (count > 0) continue;
      if (this.writeFailed) return;
      await sleep(EMPTY_PAUSE_MS);
    }
  }

  private async send(length: number): Promise<void> {
    this.discarding = false;
    this.bytesInFlight = length;
    while (this.bytesInFlight > 0 && !this.isAbandoned()) {
      const { count, error } = await this.writer.transfer(length - this.bytesInFlight, length);
      if (error !== 0 && error !== WIN.ERROR_OPERATION_ABORTED) {
        // The reader ends the stream, once it has delivered what came before.
        this.writeFailed = true;
        break;
      }
      this.bytesInFlight -= count;
      if (count === 0 && !this.isAbandoned()) await sleep(EMPTY_PAUSE_MS);
    }
    this.bytesInFlight = 0;
    this.lastWriteEnded = performance.now();
    this.announceRoom();
  }

  private deliver(count: number): void {
    this.listener?.data(Buffer.from(this.reader.buffer.subarray(0, count)));
  }

  private isAbandoned(): boolean {
    return this.stopped || this.discarding;
  }

  private announceRoom(): void {
    if (!this.writeBlocked || !this.writing || this.bytesInFlight > 0 || !this.listener) return;
    this.writeBlocked = false;
    this.listener.writable();
  }

  private end(): void {
    const { listener } = this;
    this.listener = undefined;
    listener?.ended();
  }
}

/** A faulty driver may never honour a cancel. Its buffers then stay reachable through the wait that is left. */
function withinPatience(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, sleep(LONGEST_CANCEL_MS, undefined, { ref: false })]);
}
