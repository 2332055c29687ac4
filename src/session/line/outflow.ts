import { wireMilliseconds, type Port } from '../../ports';
import type { Termios } from '../../termios';
import type { SendQueue } from './send-queue';

/** Output counts as held once it has not moved for this long, plus the time of one USB transfer on the wire. */
const STILL = { milliseconds: 200, bytes: 256 };

/** Whether output is leaving. No driver says that XOFF has stopped it, so this watches whether it moves. */
export class Outflow {
  /** As of the last look. */
  inDriver = 0;
  isStuck = false;
  private lastMovement = { position: '', at: 0 };

  constructor(
    private readonly port: Port,
    private readonly queue: SendQueue,
    private readonly attributes: () => Termios,
  ) {}

  /** Resolves to how many bytes have not left, in the driver and in the queue. */
  async look(): Promise<number> {
    const { queue } = this;
    this.inDriver = await this.port.unsentBytes().catch(async (error: unknown) => {
      // If the port is lost, its own report of that comes first.
      await this.port.catchUp?.();
      throw error;
    });
    const shouldMove = (this.inDriver > 0 || queue.hasWritesDue) && !queue.isPausing;
    const position = shouldMove ? `${queue.sentBytes} ${this.inDriver}` : '';
    if (!shouldMove || position !== this.lastMovement.position) this.lastMovement = { position, at: performance.now() };
    const stillFor = performance.now() - this.lastMovement.at;
    this.isStuck = stillFor > STILL.milliseconds + wireMilliseconds(STILL.bytes, this.attributes());
    return this.inDriver + queue.queuedBytes;
  }

  /** Only if something waits there: on a pty a flush would take back bytes that have already arrived. */
  async takeBackFromDriver(): Promise<number> {
    const count = await this.port.unsentBytes();
    if (count > 0) await this.port.flush('TCOFLUSH');
    return count;
  }
}
