import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { wireMilliseconds } from '../../ports';
import type { Line } from '../../session';
import {
  ACK,
  CAN,
  cancelledByOtherSide,
  DEFAULT_TIMEOUT_MS,
  encodeBlock,
  EOT,
  MOST_TRIES,
  NAK,
  START_TIMEOUTS,
  TransferError,
  WANTS_CRC,
} from './blocks';
import type { TransferOptions } from './protocols';

/** A `C` in a bootloader's message has more text behind it. A request has silence. */
const QUIET_AFTER_REQUEST_MS = 100;

const isText = (byte: number) => byte !== WANTS_CRC && /[\r\n\x1b -~]/.test(String.fromCharCode(byte));

export class FileSender {
  private readonly timeout: number;
  private hasCrc = true;
  private sent = 0;

  constructor(
    private readonly line: Line,
    private readonly options: TransferOptions,
    private readonly total: number,
  ) {
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT_MS;
  }

  async send(paths: readonly string[]): Promise<void> {
    const isBatch = this.options.protocol === 'ymodem';
    for (const path of paths) {
      await this.awaitRequest();
      if (isBatch) {
        const { size, mtimeMs } = await stat(path);
        const header = Buffer.from(`${basename(path)}\0${size} ${Math.floor(mtimeMs / 1000).toString(8)}\0`);
        await this.deliver(encodeBlock(0, header, this.hasCrc, 0), "the file's name");
        await this.awaitRequest();
      }
      await this.sendContent(path);
    }
    if (!isBatch) return;
    await this.awaitRequest();
    await this.deliver(encodeBlock(0, Buffer.alloc(0), this.hasCrc, 0), 'the end of the batch', { isLast: true });
  }

  private async sendContent(path: string): Promise<void> {
    // A one-byte checksum is too weak for long blocks.
    const size = this.hasCrc && ['ymodem', 'xmodem-1k'].includes(this.options.protocol) ? 1024 : 128;
    const file = await open(path);
    try {
      for (let number = 1; ; number++) {
        const { buffer, bytesRead } = await file.read(Buffer.alloc(size), 0, size);
        if (bytesRead === 0) break;
        await this.deliver(encodeBlock(number, buffer.subarray(0, bytesRead), this.hasCrc), `block ${number}`);
        this.sent += bytesRead;
        this.options.progress?.(this.sent, this.total);
      }
    } finally {
      await file.close();
    }
    await this.deliver(Uint8Array.of(EOT), 'the end of the file');
  }

  private async awaitRequest(): Promise<void> {
    const deadline = performance.now() + START_TIMEOUTS * this.timeout;
    for (let previous: number | undefined; performance.now() < deadline;) {
      const byte = await this.line.input.readByte(deadline - performance.now());
      if (byte === CAN && previous === CAN) throw cancelledByOtherSide();
      if ((byte === WANTS_CRC || byte === NAK) && (await this.line.input.staysQuiet(QUIET_AFTER_REQUEST_MS))) {
        this.hasCrc = byte === WANTS_CRC;
        return;
      }
      if (byte !== undefined && byte !== CAN) this.line.input.show(Uint8Array.of(byte));
      previous = byte;
    }
    throw new TransferError(
      'The other side never asked for the file. Start its receiver first, such as loady in U-Boot.',
    );
  }

  private async deliver(bytes: Uint8Array, what: string, { isLast = false } = {}): Promise<void> {
    const patience = this.timeout + wireMilliseconds(bytes.length, this.line.attributes);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      // A late answer to an earlier try would be taken for the answer to this one.
      if (this.line.input.take().includes(Buffer.of(CAN, CAN))) throw cancelledByOtherSide();
      await this.line.write(bytes);
      if (await this.isAcknowledged(patience, isLast)) return;
    }
    throw new TransferError(
      `The other side did not accept ${what} in ${MOST_TRIES} tries. Check the cable, the speed and the protocol.`,
    );
  }

  /** A repeated `C` is not taken for a refusal: one that crossed our block would have it acknowledged twice. */
  private async isAcknowledged(patience: number, isLast: boolean): Promise<boolean> {
    const deadline = performance.now() + patience;
    for (let previous: number | undefined; performance.now() < deadline;) {
      const byte = await this.line.input.readByte(deadline - performance.now());
      if (byte === CAN && previous === CAN) throw cancelledByOtherSide();
      if (byte === ACK || byte === NAK) return byte === ACK;
      // rb flushes its terminal as it exits, which can take its last ACK back. What follows it then says as much.
      if (isLast && byte !== undefined && isText(byte)) {
        this.line.input.show(Uint8Array.of(byte));
        return true;
      }
      previous = byte;
    }
    return false;
  }
}
