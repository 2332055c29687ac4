import { constants } from 'node:os';
import type { Descriptor } from './descriptor';
import type { SystemCall, Watcher } from './libc';
import type { PosixSystem } from './system';

/** Bounds the work in one turn of the shared event loop. */
const BYTES_PER_TURN = 64 * 1024;
const { EAGAIN, EINTR } = constants.errno;

/** Reads are synchronous and copied out at once, so all descriptors can share it. */
const readBuffer = Buffer.allocUnsafeSlow(BYTES_PER_TURN);

export interface DuplexListener {
  data(bytes: Uint8Array): void;
  writable(): void;
  hungUp(): void;
}

/** Moves bytes both ways on a non-blocking descriptor, with no thread and no timer. */
export class Duplex {
  private readonly readCall: SystemCall;
  private readonly writeCall: SystemCall;
  private watcher: Watcher | undefined;
  private listener: DuplexListener | undefined;
  private turn: NodeJS.Immediate | undefined;
  private reading = true;
  private writing = true;
  private writeBlocked = false;
  private ending = false;
  private stopped = false;

  constructor(
    private readonly system: PosixSystem,
    private readonly descriptor: Descriptor,
  ) {
    // Through libc rather than fs, which would build an exception for every EAGAIN.
    this.readCall = descriptor.libc.call('intptr_t read(int, void *, size_t)');
    this.writeCall = descriptor.libc.call('intptr_t write(int, const void *, size_t)');
  }

  start(listener: DuplexListener): void {
    if (this.stopped) return;
    this.listener = listener;
    this.watcher = this.descriptor.libc.watcher(this.descriptor.fd, (failed) => {
      this.ending ||= failed;
      this.scheduleTurn();
    });
    this.updateInterest();
  }

  write(bytes: Uint8Array): number {
    if (this.stopped || !this.writing || bytes.length === 0) return 0;
    const result = this.writeCall(this.descriptor.fd, bytes, Math.min(bytes.length, BYTES_PER_TURN));
    if (isFailure(result)) this.endAfterQueuedInput();
    else if (result < bytes.length) this.setWriteBlocked(true);
    return Math.max(result, 0);
  }

  setReading(reading: boolean): void {
    if (reading === this.reading) return;
    this.reading = reading;
    this.updateInterest();
  }

  /** While off, no write is taken. `writable` follows when it is on again. */
  setWriting(writing: boolean): void {
    this.writing = writing;
    this.setWriteBlocked(writing);
  }

  /** Reports a hang-up once the input now waiting has been delivered. */
  endAfterQueuedInput(): void {
    this.ending = true;
    this.updateInterest();
  }

  stop(): void {
    this.stopped = true;
    clearImmediate(this.turn);
    this.watcher?.close();
    this.watcher = this.listener = undefined;
  }

  private setWriteBlocked(blocked: boolean): void {
    if (blocked === this.writeBlocked) return;
    this.writeBlocked = blocked;
    this.updateInterest();
  }

  private updateInterest(): void {
    const { reading, writeBlocked, ending } = this;
    this.watcher?.watch({ readable: reading && !ending, writable: writeBlocked && !ending });
    if (ending && reading && this.listener) this.scheduleTurn();
  }

  /** The watcher calls from outside Node's callback scope, where settled promises would wait for another event. */
  private scheduleTurn(): void {
    this.turn ??= setImmediate(() => {
      this.turn = undefined;
      if (this.reading) this.readTurn();
      if (this.writeBlocked && !this.ending) {
        this.setWriteBlocked(false);
        this.listener?.writable();
      }
    });
  }

  private readTurn(): void {
    let filled = 0;
    let result: number;
    do {
      result = this.readCall(this.descriptor.fd, readBuffer.subarray(filled), BYTES_PER_TURN - filled);
      filled += Math.max(result, 0);
    } while (result > 0 && filled < BYTES_PER_TURN);

    // A read of nothing is also what EOF in canonical mode, and MIN 0, look like.
    const gone =
      result <= 0 && (this.ending || isFailure(result) || (result === 0 && this.system.isHungUp(this.descriptor)));
    if (filled > 0) this.listener?.data(Buffer.from(readBuffer.subarray(0, filled)));
    if (gone) {
      const { listener } = this;
      this.stop();
      listener?.hungUp();
    } else if (this.ending) this.updateInterest();
  }
}

function isFailure(result: number): boolean {
  return result < 0 && result !== -EAGAIN && result !== -EINTR;
}
