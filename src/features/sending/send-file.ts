import { open } from 'node:fs/promises';
import { checkRegularFile, type Line, type TtySession } from '../../session';

/** Small enough for progress to move at 9600 baud. */
const FIRST_CHUNK = 256;
const LARGEST_CHUNK = 64 * 1024;
const QUICK_MS = 50;

export interface FileSendOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (sent: number, total: number) => void;
}

/** Streams a file as it is, and resolves when its last byte has left. Other output waits behind it. */
export async function sendFile(
  session: TtySession,
  path: string,
  { signal, progress }: FileSendOptions = {},
): Promise<void> {
  // It takes its place in the queue at once, and a bad path is told without waiting for its turn.
  const unreadable = new AbortController();
  const size = checkRegularFile(path);
  size.catch((error: unknown) => unreadable.abort(error));
  const stream = async (line: Line) => streamFile(line, path, await size, progress);
  const signals = signal ? [signal, unreadable.signal] : [unreadable.signal];
  await session.withLine('Sending a file', stream, { kind: 'file', signal: AbortSignal.any(signals) });
}

async function streamFile(line: Line, path: string, total: number, progress: FileSendOptions['progress']) {
  const file = await open(path);
  try {
    for (let [sent, size] = [0, FIRST_CHUNK]; ;) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(size), 0, size);
      if (bytesRead === 0) break;
      const started = performance.now();
      await line.write(buffer.subarray(0, bytesRead));
      const wasQuick = performance.now() - started < QUICK_MS;
      size = wasQuick ? Math.min(size * 2, LARGEST_CHUNK) : Math.max(size / 2, FIRST_CHUNK);
      sent += bytesRead;
      progress?.(sent, total);
    }
    await line.drain();
  } finally {
    await file.close();
  }
}
