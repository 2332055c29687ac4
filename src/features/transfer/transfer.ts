import { checkRegularFile, unlessAborted, type Lease, type TtySession } from '../../session';
import { CAN } from './blocks';
import type { TransferOptions } from './protocols';
import { FileReceiver } from './file-receiver';
import { FileSender } from './file-sender';

/** Two would do, but one can be lost, and a receiver in the middle of a block takes some for data. */
const CANCEL = Buffer.alloc(8, CAN);
const CANCEL_PATIENCE_MS = 200;

const noticeIn = (session: TtySession) => (text: string) => session.notice(text);

export async function sendFiles(
  session: TtySession,
  paths: readonly string[],
  options: TransferOptions,
): Promise<void> {
  if (options.protocol !== 'ymodem' && paths.length !== 1)
    throw new Error('XMODEM sends one file at a time. Use YMODEM for several.');
  const sizes = await Promise.all(paths.map(checkRegularFile));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  await transfer(session, options, (lease) =>
    new FileSender(lease, { notice: noticeIn(session), ...options }, total).send(paths),
  );
}

/** `destination` is a folder for YMODEM, and the file for XMODEM. Resolves to the files written. */
export function receiveFiles(session: TtySession, destination: string, options: TransferOptions): Promise<string[]> {
  let receiver: FileReceiver | undefined;
  const receive = (lease: Lease) => {
    // The question may still stand when the line is taken away.
    const mayOverwrite = async (path: string) =>
      options.mayOverwrite !== undefined && unlessAborted(options.mayOverwrite(path), lease.signal);
    receiver = new FileReceiver(lease, { notice: noticeIn(session), ...options, mayOverwrite });
    return options.protocol === 'ymodem' ? receiver.receiveBatch(destination) : receiver.receiveOne(destination);
  };
  return transfer(session, options, receive, (rest) => receiver?.blockBytesIn(rest) ?? 0);
}

function transfer<T>(
  session: TtySession,
  { signal }: TransferOptions,
  run: (lease: Lease) => Promise<T>,
  blockBytesIn?: (rest: Buffer) => number,
): Promise<T> {
  const use = async (lease: Lease) => {
    if (lease.attributes.csize !== 8) throw new Error('XMODEM and YMODEM need 8 data bits.');
    try {
      return await run(lease);
    } catch (error) {
      // It is long enough for this to leave, and for the rest of a block that was on its way to arrive.
      await lease.writeLastWords(CANCEL, CANCEL_PATIENCE_MS).catch(() => undefined);
      handBackComment(lease, blockBytesIn);
      throw error;
    }
  };
  return session.by('person').withLease('A file transfer', use, { signal });
}

/** The text at the end is the other side's comment, unless it is still part of a block. */
function handBackComment({ input, hasLostPort }: Lease, blockBytesIn?: (rest: Buffer) => number): void {
  const rest = input.take();
  // A sender that cancels need not finish its block.
  const blockEnd = rest.includes(Buffer.of(CAN, CAN)) ? 0 : (blockBytesIn?.(rest) ?? 0);
  const textStart = rest.findLastIndex((byte) => byte < 0x09 || byte === CAN || byte > 0x7e) + 1;
  input.handBack(rest.subarray(Math.max(blockEnd, textStart)));
  if (blockEnd > rest.length || (blockBytesIn && hasLostPort)) input.handsBackRest = false;
}
