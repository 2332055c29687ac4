import { WIN } from '../../../src/ports/windows/headers';
import type { Win32 } from '../../../src/ports/windows/win32';

const PORT = 100;
const ESCAPES = ['SETXOFF', 'SETXON', 'SETRTS', 'CLRRTS', 'SETDTR', 'CLRDTR', 'SETBREAK', 'CLRBREAK'];

/** 1200 baud 7E1, as Windows leaves a port that nobody has set. */
const FOUND_DCB = '1c000000 b0040000 11100000 0000 0008 0002 07 02 00 11 13 000000 0000';

interface Transfer {
  buffer: Buffer;
  event: number;
  result?: { count: number; error: number };
}

/** A serial driver at the Win32 calls, with the rules that Microsoft documents for them. Wine has none of these. */
export class FakeDriver implements Win32 {
  dcb = Buffer.from(FOUND_DCB.replaceAll(' ', ''), 'hex');
  fastest = 1_000_000;
  modemStatus = 0;
  errorFlags = 0;
  openError = 0;
  /** Set once the device is gone. */
  failure = 0;
  sent = Buffer.alloc(0);
  unread = Buffer.alloc(0);
  readonly escapes: string[] = [];
  readonly openHandles = new Set<number>();
  openedAs = '';
  reads = 0;
  private lastHandle = PORT;
  private reading: Transfer | undefined;
  private writing: Transfer | undefined;
  private readonly transfers = new Map<Buffer, Transfer>();
  private readonly waiting = new Map<number, () => void>();

  get speed() {
    return this.dcb.readUInt32LE(4);
  }

  get bits() {
    return this.dcb.readUInt32LE(8);
  }

  arrive(text: string) {
    this.unread = Buffer.concat([this.unread, Buffer.from(text)]);
    this.progress();
  }

  setModemStatus(status: number) {
    this.modemStatus = status;
    this.progress();
  }

  /** Ends the pending read with nothing: an error code, or 0 for a time-out. */
  endRead(error: number) {
    this.finish(this.reading, 0, error);
  }

  callNow(name, ...values) {
    // The reader's loop runs on the test's own thread, which cannot wait.
    if (name.startsWith('WaitFor')) return { value: 0, error: 0 };
    if (values[0] === PORT && !this.openHandles.has(PORT)) throw new Error(`${name} on a closed handle`);
    const survivesUnplug = ['CloseHandle', 'CancelIoEx', 'GetOverlappedResult'].includes(name);
    const error = this.failure && !survivesUnplug ? this.failure : (this.functions[name](...values) ?? 0);
    if (name === 'CreateFileW' || name === 'CreateEventW') {
      if (error) return { value: -1, error };
      const value = name === 'CreateFileW' ? PORT : ++this.lastHandle;
      this.openHandles.add(value);
      return { value, error };
    }
    return { value: Number(error === 0), error };
  }

  call = (name, ...values) => Promise.resolve().then(() => this.callNow(name, ...values));
  addressOf = () => 0n;

  signalled(event: number) {
    const isDone = [...this.transfers.values()].some((transfer) => transfer.event === event && transfer.result);
    return new Promise<void>((resolve) => (isDone ? setImmediate(resolve) : this.waiting.set(event, resolve)));
  }

  /** Each returns an error code, or nothing. */
  private readonly functions: Record<string, (...values) => number | void> = {
    CreateFileW: (path) => ((this.openedAs = path), this.openError),
    CreateEventW: () => {},
    CloseHandle: (handle) => void this.openHandles.delete(handle),
    SetupComm: () => WIN.ERROR_NOT_SUPPORTED,
    SetCommTimeouts: () => {},
    GetCommState: (_, dcb) => void this.dcb.copy(dcb),
    SetCommState: (_, dcb: Buffer) => {
      const [speed, size, stop] = [dcb.readUInt32LE(4), dcb[18], dcb[20]];
      const badFrame = size === 5 ? stop === 2 : stop === 1;
      if (speed === 0 || speed > this.fastest || badFrame || dcb[21] === dcb[22]) return WIN.ERROR_INVALID_PARAMETER;
      this.dcb = Buffer.from(dcb);
      this.progress();
    },
    GetCommModemStatus: (_, status) => void status.writeUInt32LE(this.modemStatus),
    EscapeCommFunction: (_, code) => void this.escapes.push(ESCAPES.find((name) => WIN[name] === code)!),
    TransmitCommChar: (_, byte) => void (this.sent = Buffer.concat([this.sent, Buffer.of(byte)])),
    ClearCommError: (_, flags, status) => {
      flags.writeUInt32LE(this.errorFlags);
      this.errorFlags = 0;
      status.writeUInt32LE(this.unread.length, 4);
      status.writeUInt32LE(this.writing?.buffer.length ?? 0, 8);
    },
    PurgeComm: (_, flags) => {
      if (flags & WIN.PURGE_RXCLEAR) this.unread = Buffer.alloc(0);
      if (flags & WIN.PURGE_TXABORT) this.finish(this.writing, 0, WIN.ERROR_OPERATION_ABORTED);
    },
    ReadFile: (_, ...values) => (this.reads++, this.begin('reading', values)),
    WriteFile: (_, ...values) => this.begin('writing', values),
    CancelIoEx: (_, overlapped) => this.finish(this.transfers.get(overlapped), 0, WIN.ERROR_OPERATION_ABORTED),
    GetOverlappedResult: (_, overlapped, count) => {
      const { result } = this.transfers.get(overlapped)!;
      count.writeUInt32LE(result?.count ?? 0);
      return result?.error ?? WIN.ERROR_IO_INCOMPLETE;
    },
  };

  private begin(direction: 'reading' | 'writing', [buffer, length, , overlapped]) {
    this[direction] = { buffer: buffer.subarray(0, length), event: Number(overlapped.readBigInt64LE(24)) };
    this.transfers.set(overlapped, this[direction]);
    this.progress();
    return WIN.ERROR_IO_PENDING;
  }

  private progress() {
    const isHeld = (this.bits & 0x4) !== 0 && !(this.modemStatus & WIN.MS_CTS_ON);
    if (this.writing && !isHeld) {
      this.sent = Buffer.concat([this.sent, this.writing.buffer]);
      this.finish(this.writing, this.writing.buffer.length, 0);
    }
    if (this.reading && this.unread.length > 0) {
      const count = this.unread.copy(this.reading.buffer);
      this.unread = this.unread.subarray(count);
      this.finish(this.reading, count, 0);
    }
  }

  private finish(transfer: Transfer | undefined, count: number, error: number) {
    if (!transfer || transfer.result) return;
    transfer.result = { count, error };
    if (transfer === this.reading) this.reading = undefined;
    else this.writing = undefined;
    this.waiting.get(transfer.event)?.();
    this.waiting.delete(transfer.event);
  }
}
