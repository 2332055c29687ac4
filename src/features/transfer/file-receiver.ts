import { join } from 'node:path';
import type { Lease } from '../../session';
import {
  ACK,
  CAN,
  cancelledByOtherSide,
  decodeBlock,
  DEFAULT_TIMEOUT_MS,
  EOT,
  LONGEST_JUDGED,
  mayBeBlock,
  MOST_TRIES,
  NAK,
  restLength,
  SOH,
  START_TIMEOUTS,
  STX,
  TransferError,
  WANTS_CRC,
} from './blocks';
import { safeFileName, writeIncoming } from './incoming-file';
import { linesInPlaceOfBlock } from './messages';
import type { TransferOptions } from './protocols';

/** In timeouts: between two requests to start, within a block, and until a damaged block has passed. */
const PAUSES = { request: 0.3, inBlock: 0.1, afterDamage: 0.02 };
/** An XMODEM sender that ignores this many requests for a CRC may know only the checksum. */
const CRC_REQUESTS = 4;
const SHORTEST_PAUSE_MS = 100;
/** lrzsz follows its cancel with backspaces. */
const ENDS_WITH_CANCEL = /\x18{2,32}\x08{0,32}$/;
const UNCONFIRMED_END = 'The other side did not confirm the end of the file. The file is kept: check its size.';

type Block = NonNullable<ReturnType<typeof decodeBlock>>;

export class FileReceiver {
  private readonly timeout: number;
  private hasCrc: boolean;
  private hasBegun = false;
  /** This many of the bytes that have not been read belong to a block. After damage there is no telling. */
  private blockBytesDue = 0;
  /** It came in place of a block. It is a device's last words if no block follows, and otherwise damage. */
  private possibleMessage: Buffer | undefined;
  /** Since the last good block: an EOT that was not repeated, or a block that was damaged, after which no file is whole. */
  private doubt: 'end' | 'block' | undefined;

  constructor(
    private readonly lease: Lease,
    private readonly options: TransferOptions,
  ) {
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT_MS;
    this.hasCrc = options.protocol !== 'xmodem-checksum';
  }

  async receiveOne(path: string): Promise<string[]> {
    await writeIncoming(path, this.options, (append) => this.receiveContent(append));
    return [path];
  }

  async receiveBatch(folder: string): Promise<string[]> {
    const paths: string[] = [];
    for (;;) {
      const header = await this.firstBlock();
      if (header === 'end') {
        // Our answer to the last file's end was lost.
        this.doubt = undefined;
        await this.answer(ACK);
        continue;
      }
      if (header.number !== 0) throw new TransferError('The other side sent no file name. It may be sending XMODEM.');
      const [name = '', details = ''] = header.data.toString().split('\0');
      if (name === '') break;
      const path = join(folder, safeFileName(name));
      const size = /^\d+/.test(details) ? Number.parseInt(details, 10) : undefined;
      await writeIncoming(path, this.options, async (append) => {
        await this.answer(ACK);
        await this.receiveContent(append, size);
      });
      paths.push(path);
    }
    await this.answer(ACK);
    return paths;
  }

  /** For a transfer that has failed: how many bytes at the start of what was left unread belong to a block. */
  blockBytesIn(rest: Buffer): number {
    const [first] = rest;
    const beginsBlock = this.blockBytesDue === 0 && (first === SOH || first === STX);
    return beginsBlock ? 1 + restLength(first, this.hasCrc) : this.blockBytesDue;
  }

  private async receiveContent(append: (data: Uint8Array) => Promise<void>, size?: number): Promise<void> {
    let [expected, written, repeats] = [1, 0, 0];
    for (let block = await this.firstBlock(); block !== 'end';) {
      if (block.number === (expected & 0xff)) {
        const data = block.data.subarray(0, size === undefined ? undefined : size - written);
        await append(data);
        expected++;
        repeats = 0;
        written += data.length;
        this.options.progress?.(written, size);
      } else if (block.number !== ((expected - 1) & 0xff) || ++repeats > MOST_TRIES) {
        throw new TransferError(`Block ${block.number} came in place of block ${expected & 0xff}.`);
      } else if (expected === 1 && this.options.protocol !== 'ymodem') {
        throw new TransferError('The other side sent a file name. It may be sending YMODEM.');
      }
      await this.answer(ACK);
      block = await (expected === 1 ? this.firstBlock() : this.laterBlock(expected));
    }
    if (size !== undefined && written < size)
      throw new TransferError(`The file ended after ${written} of its ${size} bytes.`);
    if (this.doubt === 'end' && size === undefined) this.options.notice?.(UNCONFIRMED_END);
    this.doubt = undefined;
    if (!this.lease.hasLostPort) await this.answer(ACK);
  }

  private async firstBlock(): Promise<Block | 'end'> {
    for (let requests = 0; requests < START_TIMEOUTS / PAUSES.request; requests++) {
      if (requests === CRC_REQUESTS && !this.hasBegun && this.options.protocol === 'xmodem') this.hasCrc = false;
      await this.lease.write(Uint8Array.of(this.hasCrc ? WANTS_CRC : NAK));
      const block = await this.readBlock(this.timeout * PAUSES.request);
      if (block) return block;
    }
    throw new TransferError(
      'The other side sent nothing that could be read. Start its sender first, with the same protocol.',
    );
  }

  private async laterBlock(number: number): Promise<Block | 'end'> {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      if (tries > 0) await this.answer(NAK);
      const block = await this.readBlock(this.timeout).catch((error: unknown) => {
        if (this.doubt === 'end' && this.lease.hasLostPort) return 'end' as const;
        throw error;
      });
      if (block) return block;
    }
    throw new TransferError(
      `Block ${number} did not arrive whole in ${MOST_TRIES} tries. Check the cable and the speed.`,
    );
  }

  /** Undefined for silence or damage. */
  private async readBlock(patience: number): Promise<Block | 'end' | undefined> {
    const deadline = performance.now() + patience;
    for (let previous: number | undefined; performance.now() < deadline;) {
      const byte = await this.lease.input.readByte(deadline - performance.now());
      if (byte === undefined || (byte === CAN && previous === CAN)) this.handBackMessage();
      if (byte === undefined) return this.doubt === 'end' ? 'end' : undefined;
      if (byte === CAN && previous === CAN) throw cancelledByOtherSide();
      if (byte === SOH || byte === STX) {
        this.hasBegun = true;
        this.possibleMessage = undefined;
        this.blockBytesDue = restLength(byte, this.hasCrc);
        const rest = await this.lease.input.read(this.blockBytesDue, this.pause(PAUSES.inBlock));
        this.blockBytesDue = 0;
        const block = decodeBlock(byte, rest, this.hasCrc);
        this.doubt = block ? undefined : 'block';
        return block ?? this.letDamagePass(rest);
      }
      if (byte === EOT && (this.hasBegun || (await this.lease.input.staysQuiet(SHORTEST_PAUSE_MS))))
        return this.confirmEnd();

      // What follows a damaged first byte is data, in which anything can look like a signal.
      if (this.hasBegun && byte !== CAN) return this.letDamagePass(Buffer.of(byte), this.doubt !== 'block');
      if (byte !== CAN) this.lease.input.handBack(Uint8Array.of(byte));
      previous = byte;
    }
    return undefined;
  }

  /**
   * One byte of noise must not end a file, so the first EOT is refused. A sender with more to send then sends a block.
   * One that has finished sends EOT again, or has left, perhaps with a message.
   */
  private async confirmEnd(): Promise<'end' | undefined> {
    const { input } = this.lease;
    if (this.hasBegun) this.doubt ??= 'end';
    const hasSpoken = !(await input.staysQuiet(SHORTEST_PAUSE_MS));
    if (hasSpoken && !(await this.showMessage([]))) return undefined;
    await this.answer(NAK);
    // Silence alone may be a sender that is slow.
    const reply = await input.readByte(hasSpoken || !this.hasBegun ? this.pause(PAUSES.request) : this.timeout);
    if (reply === EOT) {
      this.doubt = undefined;
      return 'end';
    }
    if (reply !== undefined && !(await this.showMessage([reply]))) return undefined;
    return this.doubt === 'end' ? 'end' : undefined;
  }

  /** Reads on from `start` until the line is quiet. False if that was no message, but damage. */
  private async showMessage(start: readonly number[]): Promise<boolean> {
    const { input } = this.lease;
    const deadline = performance.now() + this.pause(PAUSES.inBlock);
    let heard = Buffer.from(start);
    while (
      heard.length < LONGEST_JUDGED &&
      performance.now() < deadline &&
      !(await input.staysQuiet(SHORTEST_PAUSE_MS))
    )
      heard = Buffer.concat([heard, input.take(LONGEST_JUDGED)]);
    const isDamage = mayBeBlock(heard);
    if (isDamage) await this.letDamagePass(heard);
    else input.handBack(heard.filter((byte) => byte !== EOT));
    return !isDamage;
  }

  private handBackMessage(): void {
    if (this.possibleMessage) this.lease.input.handBack(this.possibleMessage);
    this.possibleMessage = undefined;
  }

  private async letDamagePass(damaged: Buffer, mayBeMessage = false): Promise<undefined> {
    const quiet = this.pause(PAUSES.afterDamage);
    const deadline = performance.now() + this.timeout;
    let heard = damaged;
    this.blockBytesDue = Infinity;
    do heard = Buffer.concat([heard, this.lease.input.take()]).subarray(-8 * LONGEST_JUDGED);
    while (performance.now() < deadline && !(await this.lease.input.staysQuiet(quiet)));
    this.blockBytesDue = 0;
    const text = Buffer.from(heard.toString('latin1').replace(ENDS_WITH_CANCEL, ''), 'latin1');
    if (mayBeMessage) this.possibleMessage ??= linesInPlaceOfBlock(text);
    if (text.length === heard.length) return undefined;
    this.handBackMessage();
    throw cancelledByOtherSide();
  }

  private pause(timeouts: number): number {
    return Math.max(SHORTEST_PAUSE_MS, this.timeout * timeouts);
  }

  private answer(byte: number): Promise<void> {
    return this.lease.write(Uint8Array.of(byte));
  }
}
