import { execFileSync } from 'node:child_process';
import {
  closeSync,
  constants,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  statSync,
  writeSync,
} from 'node:fs';
import koffi from 'koffi';
import { until } from './until.mjs';

const libc = koffi.load(null);
const unlockpt = libc.func('int unlockpt(int)');
const ptsname = libc.func('const char *ptsname(int)');
const [tcgetattr, tcsetattr] = ['int tcgetattr(int, void *)', 'int tcsetattr(int, int, void *)'].map((prototype) =>
  libc.func(prototype),
);
const cfmakeraw = libc.func('void cfmakeraw(void *)');
const FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;

/** Makes a pty. The caller closes `master`. */
export function openPtyMaster(flags = FLAGS) {
  const master = openSync('/dev/ptmx', flags);
  unlockpt(master);
  return { master, path: String(ptsname(master)) };
}

/** The other side of the line under test, using none of the product's code. It reads only when asked. */
export class FarEnd {
  private unread = Buffer.alloc(0);
  private isOpen = true;

  private constructor(
    readonly fd: number,
    readonly path: string,
  ) {}

  /** Plays the device on a new pty, whose `path` the product opens. */
  static create() {
    const { master, path } = openPtyMaster();
    return new FarEnd(master, path);
  }

  /** Plays other software, on a pty that the product made. */
  static open(path: string) {
    return new FarEnd(openSync(path, FLAGS), path);
  }

  async send(data: string | Uint8Array) {
    let rest = Buffer.from(data);
    while (rest.length > 0) {
      rest = rest.subarray(await until('room to write', () => this.ifReady(() => writeSync(this.fd, rest))));
    }
  }

  /** Whatever has arrived and was not yet taken. */
  take(most = Infinity): Buffer {
    const chunks = [this.unread];
    for (let count = 1; count > 0;) {
      const chunk = Buffer.allocUnsafe(4096);
      count = this.ifReady(() => readSync(this.fd, chunk));
      chunks.push(Buffer.from(chunk.subarray(0, count)));
    }
    const all = Buffer.concat(chunks);
    this.unread = all.subarray(Math.min(most, all.length));
    return all.subarray(0, Math.min(most, all.length));
  }

  async receive(count: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for (let left = count; left > 0; left -= chunks.at(-1)!.length) {
      const describe = () =>
        `${left} more bytes after ${JSON.stringify(Buffer.concat(chunks).subarray(-200).toString())}`;
      chunks.push(await until(describe, () => [this.take(left)].find((chunk) => chunk.length > 0)));
    }
    return Buffer.concat(chunks);
  }

  /** The next bytes, as many as `wanted` has, to compare with it. */
  async receiveLike(wanted: string) {
    return (await this.receive(Buffer.byteLength(wanted))).toString();
  }

  /** As `stty raw -echo`, without the time that a process takes. */
  makeRaw() {
    const termios = Buffer.alloc(256);
    tcgetattr!(this.fd, termios);
    cfmakeraw(termios);
    tcsetattr!(this.fd, 0, termios);
    return this;
  }

  stty(...words: string[]) {
    return execFileSync('stty', ['-F', this.path, ...words], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C' },
    }).trim();
  }

  /** The words of `stty -a`. */
  flags() {
    return this.stty('-a').split(/[\s;]+/);
  }

  /** From the kernel's list: trying the lock would take it for a moment, and could make an open fail. */
  isLocked() {
    const { dev, ino } = statSync(this.path);
    const minor = ((dev & 0xff) | ((dev >>> 12) & 0xfff00)).toString(16).padStart(2, '0');
    return new RegExp(`FLOCK .* 00:${minor}:${ino} `).test(readFileSync('/proc/locks', 'utf8'));
  }

  close() {
    if (this.isOpen) closeSync(this.fd);
    this.isOpen = false;
  }

  /** A master gives EIO while nobody has its slave open. */
  private ifReady(call: () => number) {
    try {
      return call();
    } catch (error) {
      if (['EAGAIN', 'EIO'].includes((error as NodeJS.ErrnoException).code ?? '')) return 0;
      throw error;
    }
  }
}

/** What each of a process's descriptors is open on. */
export function openFiles(pid: number | 'self' = 'self') {
  return readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return [];
    }
  });
}

export const threadCount = () => readdirSync('/proc/self/task').length;
