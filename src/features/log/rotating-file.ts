import { constants, mkdir, open, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { dirname, format, parse } from 'node:path';
import { errorCode } from '../../ports';
import { Mutex } from '../../session';

/** Non-blocking, so that a pipe that nobody reads is an error and not a parked thread. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK | constants.O_NOCTTY;

/** Sessions of this window that share a rotating file write to it in turn, so that it keeps to its size. */
const writers = new Map<string, { readonly mutex: Mutex; count: number }>();

/**
 * A file that is only ever appended to. When it is full it gets the next free number, and a new one takes its name.
 * Other sessions and windows may be doing the same to it, so nothing about it is remembered between two writes.
 */
export class RotatingFile {
  private handle: FileHandle | undefined;
  private lastNumber = 0;

  constructor(
    readonly path: string,
    private readonly maxBytes?: number,
    /** Text is cut between lines, or in a line that no file could hold, between characters. */
    private readonly isText = false,
  ) {}

  async open(): Promise<FileHandle> {
    if (this.handle) return this.handle;
    await mkdir(dirname(this.path), { recursive: true });
    return (this.handle = await open(this.path, APPEND));
  }

  /** Returns how many bytes were written, which can be fewer than given. */
  async append(chunks: readonly Uint8Array[]): Promise<number> {
    const { maxBytes, path } = this;
    if (maxBytes === undefined) return this.write(chunks);
    const turn = writers.get(path) ?? { mutex: new Mutex(), count: 0 };
    writers.set(path, turn);
    turn.count++;
    try {
      return await turn.mutex.run(async () => this.write(await this.makeRoom(chunks, maxBytes)));
    } finally {
      if (--turn.count === 0) writers.delete(path);
    }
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

  private async write(chunks: readonly Uint8Array[]): Promise<number> {
    return (await (await this.open()).writev([...chunks])).bytesWritten;
  }

  /** Resolves to as much of the chunks as the open file may take. */
  private async makeRoom(chunks: readonly Uint8Array[], maxBytes: number): Promise<readonly Uint8Array[]> {
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    for (let isReopened = false; ; isReopened = true) {
      const own = await (await this.open()).stat({ bigint: true });
      const room = Math.max(0, maxBytes - Number(own.size));
      if (!own.isFile() || length <= room) return chunks;
      const start = Buffer.concat(chunks, room + 1);
      const count = this.isText ? textThatFits(start, room, own.size === 0n) : room;
      if (count > 0) return [start.subarray(0, count)];
      // If another writer has rotated it, the name is already a new file's. Not every file system's numbers can tell.
      const named = await stat(this.path, { bigint: true }).catch(() => undefined);
      await this.close();
      if (isReopened || named?.ino === own.ino) await this.rotate();
    }
  }

  private async rotate(): Promise<void> {
    const numbered = await this.reserveNumber();
    await rename(this.path, numbered).catch(async (error: unknown) => {
      await rm(numbered, { force: true });
      if (errorCode(error) !== 'ENOENT') throw error;
    });
  }

  /** By making an empty file there, since a rename would replace whatever took the name after a mere look. */
  private async reserveNumber(): Promise<string> {
    const { dir, name, ext } = parse(this.path);
    for (;;) {
      const numbered = format({ dir, name: `${name}.${this.lastNumber + 1}`, ext });
      try {
        await (await open(numbered, 'wx')).close();
        return numbered;
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
        this.lastNumber++;
      }
    }
  }
}

function textThatFits(text: Buffer, room: number, mustTakeSome: boolean): number {
  const wholeLines = text.subarray(0, room).lastIndexOf('\n') + 1;
  if (wholeLines > 0 || !mustTakeSome) return wholeLines;
  return text.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
}
