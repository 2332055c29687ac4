import { constants, lstat, mkdir, open, rename, type FileHandle } from 'node:fs/promises';
import { dirname, format, parse } from 'node:path';

/** Non-blocking, so that a pipe that nobody reads is an error and not a parked thread. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK | constants.O_NOCTTY;

/** A file that is only ever appended to. When it is full it gets the next free number, and a new one takes its name. */
export class RotatingFile {
  private handle: FileHandle | undefined;
  private room = Number.POSITIVE_INFINITY;
  private lastNumber = 0;

  constructor(
    readonly path: string,
    private readonly maxBytes = Number.POSITIVE_INFINITY,
  ) {}

  async open(): Promise<FileHandle> {
    if (this.handle) return this.handle;
    await mkdir(dirname(this.path), { recursive: true });
    this.handle = await open(this.path, APPEND);
    const status = await this.handle.stat();
    if (status.isFile()) this.room = this.maxBytes - status.size;
    return this.handle;
  }

  /** Returns how many bytes were written, which can be fewer than given. */
  async append(chunks: readonly Uint8Array[]): Promise<number> {
    await this.open();
    if (this.room <= 0) await this.rotate();
    const handle = await this.open();
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const { bytesWritten } = await handle.writev(length > this.room ? [Buffer.concat(chunks, this.room)] : [...chunks]);
    this.room -= bytesWritten;
    return bytesWritten;
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    try {
      if ((await handle?.stat())?.isFile()) await handle?.datasync();
    } finally {
      await handle?.close();
    }
  }

  private async rotate(): Promise<void> {
    const { dir, name, ext } = parse(this.path);
    const numbered = () => format({ dir, name: `${name}.${this.lastNumber}`, ext });
    do this.lastNumber++;
    while (await lstat(numbered()).catch(() => undefined));
    await this.close();
    await rename(this.path, numbered());
  }
}
