import { setTimeout as sleep } from 'node:timers/promises';
import { namedFields, pickFields, withChange } from '../../termios';
import type { FlowAction, FlushQueue, Termios, TermiosChange } from '../../termios';
import { PortError } from '../errors';
import type { ErrorCounts, Inabilities, ModemLines, OutputLines, Port, PortListener } from '../port';
import type { Channel } from '../reader/channel';
import { wireMilliseconds } from '../wire-time';
import type { ComHandle } from './com-handle';
import { DCB_FIELDS, decodeDcb, encodeDcb } from './dcb';
import { WIN } from './headers';
import { Stream } from './stream';

/** A generous size for the buffer in a USB serial chip. */
const CHIP_BUFFER_BYTES = 640;
const LONGEST_CHIP_WAIT_MS = 1000;
/** Closing a board with native USB at this speed starts its bootloader. */
const TOUCH_SPEED = 1200;

const PURGES = {
  TCIFLUSH: WIN.PURGE_RXCLEAR,
  TCOFLUSH: WIN.PURGE_TXABORT | WIN.PURGE_TXCLEAR,
  TCIOFLUSH: WIN.PURGE_RXCLEAR | WIN.PURGE_TXABORT | WIN.PURGE_TXCLEAR,
};

const ignore = () => undefined;

export class ComPort implements Port {
  readonly kind = 'device';
  readonly found: Termios;
  private readonly stream: Stream;
  /** Windows has no call that every driver answers for reading these back. */
  private lines = { dtr: true, rts: true };
  /** Windows has no speed 0. It is stood in for by dropping both lines. */
  private isHungUp = false;
  /** How many bytes have been written, and how many of them are known to have left the chip. */
  private readonly bytes = { written: 0, left: 0 };
  private closing: Promise<void> | undefined;

  constructor(
    private readonly handle: ComHandle,
    channel: Channel,
    readonly address: string,
    private readonly foundDcb: Buffer,
    readonly unable: Inabilities,
  ) {
    this.found = decodeDcb(foundDcb);
    const input = { handle: handle.value, probe: unable.errorCounts ? 'state' : 'status' } as const;
    this.stream = new Stream(handle.win32, channel, input, handle.value);
  }

  readAhead(): void {
    this.stream.readAhead();
  }

  start(listener: PortListener): void {
    this.stream.start({
      data: (bytes, time) => listener.data(bytes, time),
      gap: (cause) => listener.gap(cause),
      writable: () => listener.writable(),
      errorFlags: (flags) => this.handle.countErrors(flags),
      ended: (cause = 'it was unplugged, or its driver failed') => listener.ended(`Lost ${this.address}: ${cause}.`),
    });
  }

  catchUp(): Promise<void> {
    return this.stream.channel.catchUp();
  }

  private async queuedInDriver(): Promise<number> {
    return this.unable.errorCounts ? 0 : this.handle.queuedOutput();
  }

  write(bytes: Uint8Array): number {
    const taken = this.stream.writer.write(bytes);
    this.bytes.written += taken;
    return taken;
  }

  /** Not FlushFileBuffers, which under flow control never returns and cannot be cancelled. */
  async unsentBytes(): Promise<number> {
    const { written, left } = this.bytes;
    const inFlight = this.stream.writer.bytesInFlight;
    const queued = await this.queuedInDriver();
    if (queued > 0 || inFlight > 0) return queued || inFlight;
    if (written === left) return 0;
    // No call sees into the chip, so it is given the time that its buffer takes on the wire.
    const onWire = wireMilliseconds(Math.min(written - left, CHIP_BUFFER_BYTES), await this.getAttributes());
    const rest = this.stream.writer.lastWriteEnded + Math.min(onWire, LONGEST_CHIP_WAIT_MS) - performance.now();
    if (rest > 0) await sleep(rest);
    this.bytes.left = Math.max(this.bytes.left, written);
    return this.bytes.written - written;
  }

  async getAttributes(): Promise<Termios> {
    return withChange(decodeDcb(await this.handle.readDcb()), this.isHungUp ? { ospeed: 0 } : {});
  }

  async setAttributes({ ospeed, ...others }: TermiosChange): Promise<void> {
    if (ospeed !== undefined && (ospeed === 0) !== this.isHungUp) {
      this.isHungUp = ospeed === 0;
      await this.driveLines({ dtr: !this.isHungUp, rts: !this.isHungUp }).catch(ignore);
    }
    const change = pickFields({ ...others, ospeed: ospeed === 0 ? undefined : ospeed }, DCB_FIELDS.flat());
    if (await this.tryToApply(change)) return;
    // One bad value fails the whole call, where POSIX applies what it can.
    for (const group of DCB_FIELDS) await this.tryToApply(pickFields(change, group));
  }

  /** Drivers refuse with all sorts of codes. A device that is gone fails the read, which does reject. */
  private async tryToApply(change: TermiosChange): Promise<boolean> {
    if (namedFields(change).length === 0) return true;
    const dcb = encodeDcb(change, await this.handle.readDcb(), this.lines);
    return this.handle.call('set the attributes', 'SetCommState', dcb).then(
      () => true,
      () => false,
    );
  }

  realSpeed(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  async flush(queue: FlushQueue): Promise<void> {
    if (queue !== 'TCIFLUSH') await this.stream.writer.discard();
    await this.handle.call('flush the port', 'PurgeComm', PURGES[queue]);
    if (queue !== 'TCOFLUSH') await this.catchUp();
  }

  async flow(action: FlowAction): Promise<void> {
    if (action === 'TCOOFF' || action === 'TCOON') {
      // Few USB drivers have these, so we hold later writes ourselves.
      await this.escape('control the flow', action === 'TCOON' ? WIN.SETXON : WIN.SETXOFF).catch(ignore);
      return this.stream.writer.setWriting(action === 'TCOON');
    }
    const { crtscts, start, stop } = await this.getAttributes();
    // The call returns only when the character has left.
    if (crtscts && !(await this.getLines()).cts) throw new PortError('Nothing can be sent while CTS is low.');
    await this.handle.call('control the flow', 'TransmitCommChar', (action === 'TCION' ? start : stop) ?? 0);
  }

  setBreak(on: boolean): Promise<void> {
    return this.escape('send a break', on ? WIN.SETBREAK : WIN.CLRBREAK);
  }

  async setLines(lines: OutputLines): Promise<void> {
    if (lines.rts === undefined || !(await this.getAttributes()).crtscts) return this.driveLines(lines);
    await this.driveLines({ dtr: lines.dtr });
    if (!lines.rts) throw new PortError('Windows drives RTS itself while RTS/CTS flow control is on.', 'EINVAL');
  }

  /** Windows moves one line at a time. RTS up with DTR down resets an ESP32, so this order never passes through that. */
  private async driveLines({ dtr = this.lines.dtr, rts }: OutputLines): Promise<void> {
    const drive = (code: number) => this.escape('set the modem lines', code);
    this.lines = { dtr, rts: rts ?? this.lines.rts };
    if (dtr && rts) await drive(WIN.SETDTR);
    try {
      if (rts !== undefined) await drive(rts ? WIN.SETRTS : WIN.CLRRTS);
    } finally {
      // Even if unchanged: usbser.sys passes a change of RTS on only with the next request for DTR.
      await drive(dtr ? WIN.SETDTR : WIN.CLRDTR);
    }
  }

  private escape(action: string, code: number): Promise<void> {
    return this.handle.call(action, 'EscapeCommFunction', code);
  }

  async getLines(): Promise<ModemLines> {
    const status = await this.handle.readModemStatus();
    const isOn = (bit: number) => (status & bit) !== 0;
    const [cts, dsr, dcd, ri] = [isOn(WIN.MS_CTS_ON), isOn(WIN.MS_DSR_ON), isOn(WIN.MS_RLSD_ON), isOn(WIN.MS_RING_ON)];
    return { ...this.lines, cts, dsr, dcd, ri };
  }

  async getErrorCounts(): Promise<ErrorCounts> {
    await this.handle.queuedOutput();
    // The reader thread collects flags too.
    await this.catchUp();
    return this.handle.errors;
  }

  close({ keepAttributes = false } = {}): Promise<void> {
    return (this.closing ??= this.shutDown(keepAttributes));
  }

  private async shutDown(keepAttributes: boolean): Promise<void> {
    await this.stream.stop();
    try {
      // CloseHandle would wait for held output.
      if ((await this.queuedInDriver()) > 0) await this.flush('TCOFLUSH');
      if (!keepAttributes) await this.restoreAttributes();
    } catch {
      // A device that is gone has nothing to restore.
    }
    await this.handle.close();
  }

  private async restoreAttributes(): Promise<void> {
    const keepsSpeed = [0, TOUCH_SPEED].includes(this.found.ospeed);
    const kept = keepsSpeed ? { ospeed: decodeDcb(await this.handle.readDcb()).ospeed } : {};
    await this.handle.call('restore the attributes', 'SetCommState', encodeDcb(kept, this.foundDcb, this.lines));
  }
}
