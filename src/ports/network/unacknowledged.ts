import type { Socket } from 'node:net';
import { loadLibc } from '../posix/libc';

const SIOCOUTQ = 0x5411;

/** How many bytes the system has taken for a socket that the far side has not acknowledged. */
export type CountUnacknowledged = (socket: Socket) => number;

/** Node does not tell. Where the system cannot be asked either, what it has taken counts as sent. */
export async function loadUnacknowledgedCounter(): Promise<CountUnacknowledged> {
  const libc = process.platform === 'linux' ? await loadLibc().catch(() => undefined) : undefined;
  const ioctl = libc?.call('int ioctl(int, unsigned long, void *)');
  const count = Buffer.alloc(4);
  return (socket) => {
    const fd = (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
    return fd >= 0 && ioctl?.(fd, SIOCOUTQ, count) === 0 ? count.readInt32LE() : 0;
  };
}
