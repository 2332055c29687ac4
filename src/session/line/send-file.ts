import { open } from 'node:fs/promises';
import { checkRegularFile } from '../../base/regular-file';
import type { Lease } from './lease';

/** Small enough for progress to move at 9600 baud. */
const FIRST_CHUNK = 256;
const LARGEST_CHUNK = 64 * 1024;
const QUICK_MS = 50;

export interface FileSendOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (sent: number, total: number) => void;
}

export async function sendFile(
  path: string,
  withLease: (use: (lease: Lease) => Promise<void>, signal: AbortSignal) => Promise<void>,
  { signal, progress }: FileSendOptions = {},
): Promise<void> {
  // It takes its place in the queue at once, and a bad path is told without waiting for its turn.
  const unreadable = new AbortController();
  const size = checkRegularFile(path);
  size.catch((error: unknown) => unreadable.abort(error));
  const stream = async (lease: Lease) => streamFile(lease, path, await size, progress);
  const signals = signal ? [signal, unreadable.signal] : [unreadable.signal];
  await withLease(stream, AbortSignal.any(signals));
}

async function streamFile(lease: Lease, path: string, total: number, progress: FileSendOptions['progress']) {
  const file = await open(path);
  try {
    for (let [sent, size] = [0, FIRST_CHUNK]; ;) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(size), 0, size);
      if (bytesRead === 0) break;
      const started = performance.now();
      await lease.write(buffer.subarray(0, bytesRead));
      const wasQuick = performance.now() - started < QUICK_MS;
      size = wasQuick ? Math.min(size * 2, LARGEST_CHUNK) : Math.max(size / 2, FIRST_CHUNK);
      sent += bytesRead;
      progress?.(sent, total);
    }
    await lease.drain();
  } finally {
    await file.close();
  }
}
