import { PortError, wireMilliseconds, type ErrorCounts, type ModemLines, type OutputLines } from '../../ports';
import { FLOW_ACTIONS, FLUSH_QUEUES, type FlowAction, type FlushQueue } from '../../termios';
import { checkChoice, checkDuration } from '../checks';
import { Cancelled, pause } from '../timing';
import type { WaitOptions } from '../waits';
import type { Link } from './link';

/** Output counts as held once it has not moved for this long, plus the time of one USB transfer on the wire. */
const STILL = { milliseconds: 200, bytes: 256 };

export interface LineStatus {
  /** Absent where the port has none. */
  readonly lines?: ModemLines;
  readonly errors?: ErrorCounts;
  readonly unsentBytes: number;
  /** Flow control, or a far side that does not read, keeps output from leaving. */
  readonly sendingHeld: boolean;
}

/** One step of a sequence on DTR and RTS: levels to set together, then milliseconds to stay. */
export interface LineStep extends OutputLines {
  readonly wait?: number;
}

/** Break, drain, flush, flow and the modem lines of one link. */
export class LineControl {
  private suspended = false;
  private lastMovement = { position: Number.NaN, at: 0 };

  constructor(
    private readonly link: Link,
    private readonly context: { sentBytes(): number; linesChosen(lines: OutputLines): void },
  ) {}

  drain(options: WaitOptions = {}): Promise<void> {
    return this.link.inOrder('Drain', { ...options, drain: true }, () => Promise.resolve());
  }

  /** After a drain, as in tcsendbreak: a break would destroy the byte on the wire. */
  async sendBreak(milliseconds = 250, options: WaitOptions = {}): Promise<void> {
    refuseIf(this.link.port.unable.break);
    checkDuration(milliseconds);
    await this.link.inOrder('Send a break', { ...options, drain: true }, async (cancelled) => {
      await this.link.port.setBreak(true);
      await pause(milliseconds, cancelled).finally(() => this.link.port.setBreak(false));
    });
  }

  async flush(queue: FlushQueue): Promise<void> {
    checkChoice(queue, FLUSH_QUEUES);
    if (queue !== 'TCIFLUSH') this.link.queue.discard(new Cancelled('Not sent: the output was flushed.'));
    await this.link.port.flush(queue);
  }

  async flow(action: FlowAction): Promise<void> {
    checkChoice(action, FLOW_ACTIONS);
    await this.link.port.flow(action);
    if (action === 'TCOOFF' || action === 'TCOON') this.suspended = action === 'TCOOFF';
  }

  async setLines({ dtr, rts }: OutputLines): Promise<void> {
    refuseIf(this.link.port.unable.lines);
    const lines = checkLevels({ dtr, rts });
    await this.link.port.setLines(lines);
    this.context.linesChosen(lines);
  }

  async toggleLines(names: readonly (keyof OutputLines)[]): Promise<void> {
    await this.setLines(await this.levels(names, (level) => !level));
  }

  /** Inverts the lines together, and puts them back. */
  async pulseLines(names: readonly (keyof OutputLines)[], milliseconds = 100): Promise<void> {
    checkDuration(milliseconds);
    const [inverted, resting] = [await this.levels(names, (level) => !level), await this.levels(names, Boolean)];
    await this.runSequence([{ ...inverted, wait: milliseconds }, resting]);
  }

  async runSequence(steps: readonly LineStep[]): Promise<void> {
    refuseIf(this.link.port.unable.lines);
    await this.link.inOrder('Move the modem lines', { drain: false }, async (cancelled) => {
      for (const { wait = 0, ...lines } of steps) {
        await this.link.port.setLines(lines);
        await pause(wait, cancelled).catch(async (reason: unknown) => {
          // Cut short, it must not leave a board held in reset.
          await this.link.port.setLines(finalLevels(steps)).catch(() => undefined);
          throw reason;
        });
      }
    });
  }

  /** Goes to speed 0, which drops DTR and RTS, and comes back. */
  async hangUp(milliseconds = 500): Promise<void> {
    refuseIf(this.link.port.unable.lines);
    checkDuration(milliseconds);
    const { port } = this.link;
    await this.link.inOrder('Hang up', { drain: false }, async (cancelled) => {
      const { ispeed, ospeed } = await port.getAttributes();
      const { dtr, rts } = await port.getLines();
      await port.setAttributes({ ispeed: 0, ospeed: 0 });
      await pause(milliseconds, cancelled).finally(async () => {
        await port.setAttributes({ ispeed, ospeed });
        // Leaving speed 0 raises the lines, even those that were low before.
        await port.setLines({ dtr, rts });
      });
    });
  }

  async status(): Promise<LineStatus> {
    const { port, queue, lastAttributes } = this.link;
    const lines = port.unable.lines ? undefined : await port.getLines();
    const errors = port.unable.errorCounts ? undefined : await port.getErrorCounts();
    const inDriver = await port.unsentBytes();
    const unsentBytes = inDriver + queue.queuedBytes;

    // No driver says that XOFF has stopped it, so watch whether output moves.
    const position = unsentBytes === 0 ? Number.NaN : this.context.sentBytes() - inDriver;
    if (position !== this.lastMovement.position) this.lastMovement = { position, at: performance.now() };
    const stillFor = performance.now() - this.lastMovement.at;
    const isStuck = stillFor > STILL.milliseconds + wireMilliseconds(STILL.bytes, lastAttributes);
    const sendingHeld = this.suspended || (lastAttributes.crtscts && lines?.cts === false) || isStuck;
    return { lines, errors, unsentBytes, sendingHeld };
  }

  /** A pty stays stopped after close, which would wedge whoever opens it next. What was held stays unsent. */
  async undoSuspension(): Promise<void> {
    if (!this.suspended) return;
    this.link.queue.gate();
    await this.link.takeBackFromDriver();
    await this.flow('TCOON');
  }

  private async levels(names: readonly (keyof OutputLines)[], from: (level: boolean) => boolean): Promise<OutputLines> {
    refuseIf(this.link.port.unable.lines);
    for (const name of names) checkChoice(name, ['dtr', 'rts']);
    const lines = await this.link.port.getLines();
    return Object.fromEntries(names.map((name) => [name, from(lines[name])]));
  }
}

function finalLevels(steps: readonly LineStep[]): OutputLines {
  const last = (line: keyof OutputLines) => steps.findLast((step) => step[line] !== undefined)?.[line];
  return { dtr: last('dtr'), rts: last('rts') };
}

function refuseIf(reason: string | undefined): void {
  if (reason) throw new PortError(reason, 'ENOTSUP');
}

function checkLevels(lines: Record<keyof OutputLines, unknown>): OutputLines {
  const named = Object.entries(lines).filter(([, level]) => level !== undefined);
  if (named.some(([, level]) => typeof level !== 'boolean')) throw new Error('A modem line is set to true or false.');
  return Object.fromEntries(named);
}
