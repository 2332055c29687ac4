// A pty of the test's own, read and written with the kernel's ioctls, for other programs to act on.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import koffi from 'koffi';
import { decodeLinux, encodeLinux, type LinuxTermios, type Termios } from '../../src/termios';
import { openPtyMaster } from '../support/far-end';

const libc = koffi.load('libc.so.6');
const ioctl = libc.func('int ioctl(int fd, unsigned long request, void *argument)');

const TCGETS2 = 0x802c542a;
const TCSETS2 = 0x402c542b;
const OFFSETS = { iflag: 0, oflag: 4, cflag: 8, lflag: 12, ispeed: 36, ospeed: 40 };
const NUMBERS = Object.keys(OFFSETS) as (keyof typeof OFFSETS)[];
const READ_WRITE = constants.O_RDWR | constants.O_NOCTTY;

export interface Pty {
  readonly path: string;
  get(): Termios;
  set(termios: Termios): void;
  /** Runs a program with the pty as its standard input. */
  run(...command: string[]): { stdout: string; stderr: string };
}

/** A pty forces these three fields, whatever it is asked. */
export function asPtyHolds(termios: Termios): Termios {
  return { ...termios, csize: 8, cread: true, parenb: false };
}

function control(fd: number, request: number, struct: Buffer): Buffer {
  if (ioctl(fd, request, struct) !== 0) throw new Error(`ioctl failed with errno ${koffi.errno()}`);
  return struct;
}

function read(fd: number): LinuxTermios {
  const struct = control(fd, TCGETS2, Buffer.alloc(44));
  const numbers = Object.fromEntries(NUMBERS.map((name) => [name, struct.readUInt32LE(OFFSETS[name])]));
  return { ...(numbers as typeof OFFSETS), line: struct.readUInt8(16), cc: [...struct.subarray(17, 36)] };
}

function write(fd: number, raw: LinuxTermios): void {
  const struct = Buffer.alloc(44);
  for (const name of NUMBERS) struct.writeUInt32LE(raw[name], OFFSETS[name]);
  struct.set([raw.line, ...raw.cc], 16);
  control(fd, TCSETS2, struct);
}

export function withPty<Result>(use: (pty: Pty) => Result): Result {
  const { master, path } = openPtyMaster(READ_WRITE);
  const slave = openSync(path, READ_WRITE);
  try {
    return use({
      path,
      get: () => decodeLinux(read(slave)),
      set: (termios) => write(slave, encodeLinux(termios, read(slave))),
      run(program = '', ...args) {
        const env = { PATH: process.env.PATH, LC_ALL: 'C' };
        const { error, stdout, stderr } = spawnSync(program, args, {
          stdio: [slave, 'pipe', 'pipe'],
          encoding: 'utf8',
          env,
        });
        if (error) throw error;
        return { stdout: stdout.trimEnd(), stderr };
      },
    });
  } finally {
    closeSync(slave);
    closeSync(master);
  }
}

/** cfmakeraw from the C library, applied to the pty. */
export function makeRawWithLibc(pty: Pty): void {
  const fd = openSync(pty.path, READ_WRITE);
  const struct = Buffer.alloc(64);
  libc.func('int tcgetattr(int fd, void *termios)')(fd, struct);
  libc.func('void cfmakeraw(void *termios)')(struct);
  libc.func('int tcsetattr(int fd, int when, void *termios)')(fd, 0, struct);
  closeSync(fd);
}
