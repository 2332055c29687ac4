import { setTimeout as sleep } from 'node:timers/promises';
import type { FlowAction, FlushQueue, Termios, TermiosChange } from '../../termios';
import type { ErrorCounts, Inabilities, ModemLines, OutputLines, Port, PortKind, PortListener } from '../port';
import { wireMilliseconds } from '../wire-time';
import type { Descriptor } from './descriptor';
import { Duplex } from './duplex';
import { readModemLines, writeModemLines } from './modem-lines';
import type { NodeFacts, PosixSystem } from './system';

/** A generous size for the buffer in a USB serial chip. */
const CHIP_BUFFER_BYTES = 640;
const LONGEST_CHIP_WAIT_MS = 1000;

export interface OpenTerminal {
  readonly system: PosixSystem;
  readonly descriptor: Descriptor;
  readonly address: string;
  readonly facts: NodeFacts;
  readonly foundStruct: Buffer;
  readonly unable: Inabilities;
  readonly errorsAtOpen: ErrorCounts | undefined;
}

/** Reads, and changes nothing, to learn what a freshly opened terminal can do. */
export async function surveyTerminal(
  opened: Pick<OpenTerminal, 'system' | 'descriptor' | 'address' | 'facts'>,
): Promise<OpenTerminal> {
  const { system, descriptor, facts } = opened;
  const foundStruct = await system.readStruct(descriptor);
  const lines = await readModemLines(system, descriptor).catch(() => undefined);
  const errorsAtOpen = await system.readErrorTotals(descriptor).catch(() => undefined);
  const subject = facts.isPty ? 'A pseudoterminal' : 'This device';
  const unable: Inabilities = {
    lines: lines ? undefined : `${subject} has no modem lines.`,
    break: facts.isPty ? 'A pseudoterminal has no wire to send a break on.' : facts.cannotBreak,
    errorCounts: errorsAtOpen ? undefined : `${subject} does not count line errors.`,
    fields: system.missingFields,
  };
  return { ...opened, foundStruct, unable, errorsAtOpen };
}

/** A terminal device. Programs, virtual ports and the demo build on it. */
export class PosixPort implements Port {
  readonly kind: PortKind = 'device';
  readonly address: string;
  readonly unable: Inabilities;
  readonly found: Termios;
  protected readonly system: PosixSystem;
  protected readonly descriptor: Descriptor;
  protected readonly duplex: Duplex;
  private wroteSinceDrain = false;
  private closing: Promise<void> | undefined;

  constructor(private readonly terminal: OpenTerminal) {
    this.system = terminal.system;
    this.descriptor = terminal.descriptor;
    this.address = terminal.address;
    this.unable = terminal.unable;
    this.found = this.system.decode(terminal.foundStruct);
    this.duplex = new Duplex(this.descriptor);
  }

  start(listener: PortListener): void {
    this.duplex.start({
      data: (bytes) => listener.data(bytes),
      writable: () => listener.writable(),
      hungUp: () => this.reportHangUp(listener),
    });
  }

  protected reportHangUp(listener: PortListener): void {
    const cause = this.terminal.facts.isPty ? 'the other side closed it' : 'it was unplugged, or the line hung up';
    listener.ended(`Lost ${this.address}: ${cause}.`);
  }

  write(bytes: Uint8Array): number {
    this.wroteSinceDrain = true;
    return this.duplex.write(bytes);
  }

  async unsentBytes(): Promise<number> {
    const queued = await this.queuedInDriver();
    if (queued > 0 || this.terminal.facts.isPty || !this.wroteSinceDrain) return queued;
    this.wroteSinceDrain = false;
    const empty = (await this.system.transmitterIsEmpty(this.descriptor)) ?? (await this.waitForChip());
    if (!empty) this.wroteSinceDrain = true;
    return empty ? 0 : 1;
  }

  private async queuedInDriver(): Promise<number> {
    const count = await this.descriptor.ioctlRead('count the unsent bytes', this.system.requests.TIOCOUTQ, 4);
    return count.readInt32LE();
  }

  /** tcdrain alone sees into some USB chips, but under flow control it could park a thread for good. */
  private async waitForChip(): Promise<true> {
    const termios = await this.getAttributes();
    if (termios.crtscts || termios.ixon) {
      await sleep(Math.min(wireMilliseconds(CHIP_BUFFER_BYTES, termios), LONGEST_CHIP_WAIT_MS));
    } else if (!this.wroteSinceDrain) await this.descriptor.call('drain the port', 'int tcdrain(int)');
    return true;
  }

  async getAttributes(): Promise<Termios> {
    return this.system.decode(await this.system.readStruct(this.descriptor));
  }

  async setAttributes(change: TermiosChange): Promise<void> {
    const current = await this.system.readStruct(this.descriptor);
    await this.system.writeStruct(this.descriptor, this.system.encode(change, current));
  }

  async realSpeed(claimed: number): Promise<number | undefined> {
    return this.terminal.facts.realSpeed?.(claimed);
  }

  async flush(queue: FlushQueue): Promise<void> {
    await this.descriptor.call('flush the port', 'int tcflush(int, int)', this.system.actions[queue]);
  }

  async flow(action: FlowAction): Promise<void> {
    await this.descriptor.call('control the flow', 'int tcflow(int, int)', this.system.actions[action]);
  }

  setBreak(on: boolean): Promise<void> {
    return this.descriptor.ioctl('send a break', this.system.requests[on ? 'TIOCSBRK' : 'TIOCCBRK']);
  }

  setLines(lines: OutputLines): Promise<void> {
    return writeModemLines(this.system, this.descriptor, lines);
  }

  getLines(): Promise<ModemLines> {
    return readModemLines(this.system, this.descriptor);
  }

  async getErrorCounts(): Promise<ErrorCounts> {
    const totals = await this.system.readErrorTotals(this.descriptor);
    const since = (name: keyof ErrorCounts) => totals[name] - (this.terminal.errorsAtOpen?.[name] ?? 0);
    return { frame: since('frame'), parity: since('parity'), overrun: since('overrun'), break: since('break') };
  }

  close({ keepAttributes = false } = {}): Promise<void> {
    return (this.closing ??= this.shutDown(keepAttributes));
  }

  protected async shutDown(keepAttributes: boolean): Promise<void> {
    this.duplex.stop();
    try {
      // close(2) would wait 30 s for held output. Only then: on a pty a flush takes back bytes already sent.
      if ((await this.queuedInDriver()) > 0) await this.flush('TCOFLUSH');
      if (!keepAttributes) await this.restoreAttributes();
    } catch {
      // A device that is gone has nothing to restore.
    }
    await this.descriptor.close();
  }

  private async restoreAttributes(): Promise<void> {
    const current = await this.getAttributes();
    // `-hupcl` asks that the lines stay up after close. HUPCL would drop them, and so would a speed of 0.
    const kept = current.hupcl ? {} : { hupcl: false, ...(this.found.ospeed === 0 && { ospeed: current.ospeed }) };
    await this.system.writeStruct(this.descriptor, this.system.encode(kept, this.terminal.foundStruct));
  }
}
