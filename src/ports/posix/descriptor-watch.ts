import { ENDED, type Watch } from '../reader/poller';
import { isFailure, READ, type Libc, type SystemCall } from './libc';

/** A non-blocking descriptor on the reader thread. */
export class DescriptorWatch implements Watch {
  wantsInput = false;
  wantsRoom = false;
  mayHaveInput = false;
  hasRoom = false;
  /** Where the wait itself can tell. */
  isHungUp = false;
  private readonly readCall: SystemCall;

  constructor(
    libc: Libc,
    readonly fd: number,
    private readonly askIfHungUp?: (fd: number) => boolean,
  ) {
    this.readCall = libc.call(READ);
  }

  read(into: Uint8Array): number {
    const result = this.readCall(this.fd, into, into.length);
    if (result > 0) return result;
    // A read of nothing is also what EOF in canonical mode, and MIN 0, look like.
    return this.isHungUp || isFailure(result) || (result === 0 && this.askIfHungUp?.(this.fd)) ? ENDED : 0;
  }

  close(): number {
    return 0;
  }
}
