import { readSync, writeSync } from 'node:fs';
import { errorCode } from '../errors';

const READABLE = 1;
const WRITABLE = 2;
/** Bounds the work in one turn of the shared event loop. */
const TURN_BYTES = 128 * 1024;
/** A read this small has emptied the driver. */
const SMALL_READ = 1024;

/** The part of serialport's poller that is used. */
export interface Poller {
  on(event: 'readable' | 'writable', listener: (error: Error | null) => void): unknown;
  poll(events: number): void;
  removeAllListeners(): unknown;
}

export interface StreamEvents {
  data(bytes: Uint8Array): void;
  writable(): void;
  ended(): void;
}

const mustWait = (error: unknown) => errorCode(error) === 'EAGAIN' || errorCode(error) === 'EINTR';
const scratch = Buffer.allocUnsafeSlow(32 * 1024);

/**
 * Moves bytes both ways on serialport's descriptor. Its own `read` takes a hang-up for "try again" and spins, and its
 * `read` and `write` each make the poller forget the other.
 */
export class PolledStream {
  private isReading = false;
  private wantsRoom = false;
  private hasRoom = false;
  private hasFailed = false;
  private isStopped = false;
  private nextTurn: NodeJS.Immediate | undefined;

  constructor(
    private readonly fd: number,
    private readonly poller: Poller,
    private readonly events: StreamEvents,
  ) {
    // Nothing is done in these: an exception would abort the process, and a promise settled there would be left waiting.
    poller.on('readable', (error) => {
      this.hasFailed ||= error !== null;
      this.workNextTurn();
    });
    poller.on('writable', () => {
      this.hasRoom = true;
      this.workNextTurn();
    });
  }

  get hasEnded(): boolean {
    return this.hasFailed;
  }

  setReading(isReading: boolean): void {
    this.isReading = isReading;
    this.watch();
  }

  write(bytes: Uint8Array): number {
    if (this.isStopped || this.hasFailed) return 0;
    let taken = 0;
    try {
      taken = writeSync(this.fd, bytes, 0, Math.min(bytes.length, TURN_BYTES));
    } catch (error) {
      this.hasFailed = !mustWait(error);
    }
    if (this.hasFailed) this.workNextTurn();
    else if (taken < bytes.length) {
      this.wantsRoom = true;
      this.hasRoom = false;
      this.watch();
    }
    return taken;
  }

  /** Delivers what the driver has now, and the end if it has come. */
  catchUp(): void {
    if (!this.isReading || this.isStopped) return;
    const total = this.readAll((bytes) => this.events.data(Buffer.from(bytes)));
    if (!this.hasFailed) return;
    if (total > 0) return this.workNextTurn();
    this.stop();
    this.events.ended();
  }

  /** serialport's own flush would take the output too. */
  dropInput(): void {
    for (let dropped = 0, count = 1; count > 0 && dropped < TURN_BYTES; dropped += count)
      count = this.readAll(() => undefined);
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    clearImmediate(this.nextTurn);
    this.poller.poll(0);
    // The native side keeps its poller for good, and with it all that a listener can reach.
    this.poller.removeAllListeners();
  }

  private readAll(take: (bytes: Uint8Array) => void): number {
    let total = 0;
    for (let count = SMALL_READ; count >= SMALL_READ && total < TURN_BYTES; total += count) {
      count = this.readOnce();
      if (count > 0) take(scratch.subarray(0, count));
    }
    return total;
  }

  private readOnce(): number {
    if (this.isStopped) return 0;
    try {
      const count = readSync(this.fd, scratch);
      // Under `min 0`, which another program can set, an empty read is no hang-up. After one, every write fails.
      if (count === 0) writeSync(this.fd, scratch, 0, 0);
      return count;
    } catch (error) {
      this.hasFailed ||= !mustWait(error);
      return 0;
    }
  }

  private workNextTurn(): void {
    this.nextTurn ??= setImmediate(() => {
      this.nextTurn = undefined;
      const announcesRoom = this.wantsRoom && this.hasRoom && !this.hasFailed;
      if (announcesRoom) this.wantsRoom = false;
      this.watch();
      this.catchUp();
      if (announcesRoom && !this.isStopped) this.events.writable();
    });
  }

  /** Each call replaces the one before, so it names both directions. */
  private watch(): void {
    if (this.isStopped) return;
    this.poller.poll((this.isReading ? READABLE : 0) | (this.wantsRoom && !this.hasFailed ? WRITABLE : 0));
  }
}
