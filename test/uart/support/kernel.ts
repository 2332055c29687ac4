// The tests' own way to the drivers, which shares nothing with the code under test.
import './guest-only';
import { closeSync, constants, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import koffi from 'koffi';

const REQUESTS = {
  TCGETS2: 0x802c542a,
  TCSETS2: 0x402c542b,
  TIOCSBRK: 0x5427,
  TIOCCBRK: 0x5428,
  TIOCMBIS: 0x5416,
  TIOCMBIC: 0x5417,
  TIOCGSERIAL: 0x541e,
  TIOCSSERIAL: 0x541f,
};
const TIOCM_LOOP = 0x8000;
const CLOSING_WAIT_OFFSET = 40;
const call = koffi.load(null).func('int ioctl(int, unsigned long, void *)');

export function ioctl(fd: number, request: keyof typeof REQUESTS, argument = Buffer.alloc(128)) {
  if (call(fd, REQUESTS[request], argument) < 0) throw new Error(`${request} failed with errno ${koffi.errno()}`);
  return argument;
}

export const openNode = (path: string) => openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);

/** Opening raises DTR and RTS, so this is never used while their order is being watched. */
export function withNode<T>(path: string, use: (fd: number) => T) {
  const fd = openNode(path);
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** One buffer for each read, until there is nothing left. */
export function readAvailable(fd: number) {
  const buffer = Buffer.alloc(8192);
  const reads: Buffer[] = [];
  try {
    for (let size; (size = readSync(fd, buffer)) > 0;) reads.push(Buffer.from(buffer.subarray(0, size)));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
  }
  return reads;
}

/** In loopback a 16550A hears itself: RTS is its CTS, and DTR its DSR. */
export function setLoopback(fd: number, on: boolean) {
  ioctl(fd, on ? 'TIOCMBIS' : 'TIOCMBIC', Buffer.from(Int32Array.of(TIOCM_LOOP).buffer));
}

/** close(2) gives held output 30 s. With no limit, a close that waits hangs, and no test has to time it. */
export function makeCloseWaitForEver(fd: number) {
  const serial = ioctl(fd, 'TIOCGSERIAL');
  serial.writeUInt16LE(0, CLOSING_WAIT_OFFSET);
  ioctl(fd, 'TIOCSSERIAL', serial);
}

/** The serial ports that this process has open, the console and the boards' own ends aside. */
export function openPorts() {
  const targets = readdirSync('/proc/self/fd').map((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return ''; // The descriptor of the listing itself.
    }
  });
  return targets.filter((target) => /^\/dev\/tty(S|USB|ACM)/.test(target));
}
