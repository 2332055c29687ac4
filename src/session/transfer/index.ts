import { checkRegularFile } from '../send/send-file';
import type { Session } from '../session';
import { takeOver, type BorrowedLine } from '../take-over';
import { pause } from '../timing';
import { CAN } from './blocks';
import type { TransferOptions } from './protocols';
import { Receiver } from './receiver';
import { Sender } from './sender';

/** Two would do, but one can be lost, and a receiver in the middle of a block takes some for data. */
const CANCEL = Buffer.alloc(8, CAN);
const CANCEL_PATIENCE_MS = 200;

export async function sendFiles(session: Session, paths: readonly string[], options: TransferOptions): Promise<void> {
  if (options.protocol !== 'ymodem' && paths.length !== 1)
    throw new Error('XMODEM sends one file at a time. Use YMODEM for several.');
  const sizes = await Promise.all(paths.map(checkRegularFile));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  await transfer(session, options, (line) => new Sender(line, options, total).send(paths));
}

/** `destination` is a folder for YMODEM, and the file for XMODEM. Resolves to the files written. */
export function receiveFiles(session: Session, destination: string, options: TransferOptions): Promise<string[]> {
  return transfer(session, options, (line) => {
    const receiver = new Receiver(line, options);
    return options.protocol === 'ymodem' ? receiver.receiveBatch(destination) : receiver.receiveOne(destination);
  });
}

function transfer<T>(
  session: Session,
  { signal }: TransferOptions,
  run: (line: BorrowedLine) => Promise<T>,
): Promise<T> {
  return takeOver(session, 'A file transfer', signal, async (line) => {
    if (line.link.lastAttributes.csize !== 8) throw new Error('XMODEM and YMODEM need 8 data bits.');
    try {
      return await run(line);
    } catch (error) {
      await tellOtherSide(line).catch(() => undefined);
      throw error;
    }
  });
}

async function tellOtherSide(line: BorrowedLine): Promise<void> {
  const signal = AbortSignal.timeout(CANCEL_PATIENCE_MS);
  await line.link.queue.write(CANCEL, { signal, unpaced: true });
  // Long enough for it to leave, and for the rest of a block that was on its way to arrive and be dropped.
  await pause(CANCEL_PATIENCE_MS, line.link.ended);
  const rest = line.takeUnread();
  // Whatever text follows that is the other side's comment.
  line.show(rest.subarray(rest.findLastIndex((byte) => byte < 0x09 || byte === CAN || byte > 0x7e) + 1));
}
