import { open, stat } from 'node:fs/promises';
import { errorCode, errorMessage } from '../../ports/errors';
import type { Session } from '../session';

/** Small enough for progress to move at 9600 baud. */
const FIRST_CHUNK = 256;
const LARGEST_CHUNK = 64 * 1024;
const QUICK_MS = 50;

export interface FileSendOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (sent: number, total: number) => void;
}

/** Its size. A pipe or a device could block for ever, or have no end. */
export async function checkRegularFile(path: string): Promise<number> {
  const status = await stat(path).catch((error: unknown) => {
    throw new Error(
      `Cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'it does not exist.' : errorMessage(error)}`,
    );
  });
  if (!status.isFile()) throw new Error(`Cannot send ${path}: it is not an ordinary file.`);
  return status.size;
}

/** Streams a file as it is, and resolves when its last byte has left. */
export async function sendFile(
  session: Session,
  path: string,
  { signal, progress }: FileSendOptions = {},
): Promise<void> {
  // This link and no later one: the rest of a file must not go to a board that has restarted.
  const { link, control } = session.connection.require();
  const total = await checkRegularFile(path);
  const file = await open(path);
  try {
    await link.sending(signal, async (cancelled) => {
      for (let [sent, size] = [0, FIRST_CHUNK]; ;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(size), 0, size);
        if (bytesRead === 0) break;
        const started = performance.now();
        link.ended.throwIfAborted();
        await session.write(buffer.subarray(0, bytesRead), { signal: cancelled });
        size =
          performance.now() - started < QUICK_MS ? Math.min(size * 2, LARGEST_CHUNK) : Math.max(size / 2, FIRST_CHUNK);
        sent += bytesRead;
        progress?.(sent, total);
      }
      await control.drain({ signal: cancelled });
    });
  } finally {
    await file.close();
  }
}
