import { constants } from 'node:os';
import type { Descriptor } from './descriptor';
import type { SystemCall, Watcher } from './libc';
import type { PosixSystem } from './system';

/** Bounds the work in one turn of the shared event loop. */
const BYTES_PER_TURN = 128 * 1024;
/** Two of the kernel's buffers. Handing on that little lets it refill them while we work, which is a third quicker. */
const BYTES_PER_DELIVERY = 8000;
/** Deliveries are cut from a slab that is never written twice, so the listener may keep them without a copy. */
const SLAB_BYTES = 256 * 1024;
const { EAGAIN, EINTR } = constants.errno;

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
  private slab = Buffer.alloc(0);
  private filled = 0;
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
    let total = 0;
    let result: number;
    do {
      if (this.slab.length - this.filled < 2 * BYTES_PER_DELIVERY)
        [this.slab, this.filled] = [Buffer.allocUnsafeSlow(SLAB_BYTES), 0];
      const { slab, filled: start } = this;
      do {
        const room = new Uint8Array(slab.buffer, this.filled, BYTES_PER_DELIVERY);
        result = this.readCall(this.descriptor.fd, room, room.length);
        this.filled += Math.max(result, 0);
      } while (result > 0 && this.filled - start < BYTES_PER_DELIVERY);
      total += this.filled - start;
      if (this.filled > start) this.listener?.data(slab.subarray(start, this.filled));
    } while (result > 0 && total < BYTES_PER_TURN && this.reading && !this.stopped);
    if (this.stopped) return;

    // A read of nothing is also what EOF in canonical mode, and MIN 0, look like.
    const gone =
      result <= 0 && (this.ending || isFailure(result) || (result === 0 && this.system.isHungUp(this.descriptor)));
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
