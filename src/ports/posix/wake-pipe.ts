import { closeSync } from 'node:fs';
import { systemCallError } from '../errors';
import type { Waker } from '../reader/protocol';
import { errnoName, READ, WRITE, type Libc } from './libc';

const FIOCLEX = process.platform === 'darwin' ? 0x20006601 : 0x5451;

/** It never fills: the host writes to it only when the thread has seen the last wake. */
export function createWakePipe(libc: Libc): Waker {
  const ends = new Int32Array(2);
  const result = libc.call('int pipe(void *)')(new Uint8Array(ends.buffer));
  if (result < 0) throw systemCallError('start reading', errnoName(result));
  for (const fd of ends) libc.call('int ioctl(int, unsigned long)')(fd, FIOCLEX);
  const [readEnd = -1, writeEnd = -1] = ends;
  const [write, byte] = [libc.call(WRITE), new Uint8Array(1)];
  return {
    handle: readEnd,
    wake: () => void write(writeEnd, byte, 1),
    close: () => ends.forEach((fd) => closeSync(fd)),
  };
}

const wakes = new Uint8Array(256);

/** For the thread, once the pipe is readable. */
export function emptyWakePipe(libc: Libc, fd: number): void {
  libc.call(READ)(fd, wakes, wakes.length);
}
