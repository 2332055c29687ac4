import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { wireMilliseconds } from '../../ports';
import type { Lease } from '../../session';
import { awaitAnswer, awaitRequest, type Answer, type Patience } from './answers';
import {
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
import { Messages } from './messages';
import type { TransferOptions } from './protocols';

/** How long an answer takes when the receiver has nothing else to do. */
const TURNAROUND_MS = 250;
/** In timeouts: how long to wait for an answer that may never come. */
const SHORT_WAIT = 0.2;

export class FileSender {
  private readonly timeout: number;
  private readonly messages: Messages;
  private hasCrc = true;
  /** Until its first ACK, the receiver repeats its request so often that one may cross our block. */
  private asksRapidly = false;
  private sent = 0;

  constructor(
    private readonly lease: Lease,
    private readonly options: TransferOptions,
    private readonly total: number,
  ) {
    this.messages = new Messages(lease.input);
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT_MS;
  }

  async send(paths: readonly string[]): Promise<void> {
    await this.sendAll(paths).finally(() => this.messages.flush());
  }

  private async sendAll(paths: readonly string[]): Promise<void> {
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
    await this.closeBatch().catch((error: unknown) => {
      if (!this.lease.hasLostPort) throw error;
    });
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
    const afterText = this.options.protocol === 'ymodem' ? undefined : SHORT_WAIT * this.timeout;
    await this.deliver(Uint8Array.of(EOT), 'the end of the file', afterText);
  }

  /** Every file has been acknowledged by now. A bootloader may start its image and drop its port, and rb can lose its last ACK. */
  private async closeBatch(): Promise<void> {
    const shortWait = SHORT_WAIT * this.timeout;
    const request = await awaitRequest(this.lease.input, { inAll: this.timeout, afterText: shortWait });
    if (!request) return;
    const header = encodeBlock(0, Buffer.alloc(0), request.hasCrc, 0);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const answer = await this.offer(header, { inAll: shortWait, afterText: 0 });
      if (answer !== 'NAK' && answer !== 'request') return;
    }
  }

  private async awaitRequest(): Promise<void> {
    this.messages.flush();
    const request = await awaitRequest(this.lease.input, { inAll: START_TIMEOUTS * this.timeout });
    if (!request) {
      throw new TransferError(
        'The other side never asked for the file. Start its receiver first, such as loady in U-Boot.',
      );
    }
    this.hasCrc = request.hasCrc;
    this.asksRapidly = request.isRapid;
  }

  /** With `afterText`, text that no answer follows means that the receiver has finished. */
  private async deliver(bytes: Uint8Array, what: string, afterText?: number): Promise<void> {
    // A request that only crossed a copy leaves its answer still to come, as much later as the next copy was sent.
    let doubtedSince: number | undefined;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const sentAt = performance.now();
      const answer = await this.offer(bytes, { inAll: this.timeout, afterText });
      if (answer === 'text' && afterText !== undefined)
        return this.options.notice?.(`The other side accepted every block, but did not acknowledge ${what}.`);
      if (answer === 'ACK') {
        this.asksRapidly = false;
        if (doubtedSince !== undefined) await this.lease.pause(sentAt - doubtedSince + TURNAROUND_MS);
        return;
      }
      if (answer === 'request') doubtedSince ??= sentAt;
    }
    throw new TransferError(
      `The other side did not accept ${what} in ${MOST_TRIES} tries. Check the cable, the speed and the protocol.`,
    );
  }

  private async offer(bytes: Uint8Array, { inAll, afterText }: Patience): Promise<Answer> {
    // A late answer to an earlier try would be taken for the answer to this one.
    const late = this.lease.input.take();
    this.messages.add(late);
    if (late.includes(Buffer.of(CAN, CAN))) throw cancelledByOtherSide();
    await this.lease.write(bytes);
    const onWire = this.timeOnWire(bytes);
    const crossingUntil = this.asksRapidly ? performance.now() + onWire + TURNAROUND_MS : 0;
    // A receiver whose request has crossed the block may be erasing flash before it answers.
    const lasts = () => onWire + (performance.now() < crossingUntil ? SHORT_WAIT * this.timeout : TURNAROUND_MS);
    // U-Boot refuses any block with `C`.
    const request = this.asksRapidly && !this.hasCrc ? NAK : WANTS_CRC;
    return awaitAnswer(this.lease.input, { inAll: inAll + onWire, afterText }, { request, lasts }, this.messages);
  }

  private timeOnWire({ length }: Uint8Array): number {
    return wireMilliseconds(length, this.lease.attributes);
  }
}
