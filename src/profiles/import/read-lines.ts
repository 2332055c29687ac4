import { constants, open, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { errorCode, errorMessage } from '../../ports';
import { printable } from '../../text/printable';

const MAX_BYTES = 1024 * 1024;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
};

/** The one place where a configuration file becomes text. Throws a message that names the file. */
export async function readLines(path: string): Promise<string[]> {
  try {
    const text = decode(await readBounded(path));
    if (text.includes('\0')) throw new Error('it is a binary file, not text');
    return text.split(/\r\n?|\n/);
  } catch (error) {
    const cause = CAUSES[errorCode(error) ?? ''] ?? errorMessage(error);
    throw new Error(printable(`Cannot read ${path}: ${cause}.`), { cause: error });
  }
}

async function readBounded(path: string): Promise<Buffer> {
  // Asked before the open, which alone would reset a board or wait for a FIFO's writer.
  if (!(await stat(path)).isFile()) throw new Error('it is not a regular file');
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const bytes = await buffer(file.createReadStream({ end: MAX_BYTES }));
  if (bytes.length > MAX_BYTES) throw new Error('it is over 1 MiB, too large for a configuration');
  return bytes;
}

/** The decoder drops a byte-order mark. Bytes of a legacy code page become U+FFFD, which is harmless in a comment. */
function decode(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe') return 'utf-16le';
  if (mark === 'feff') return 'utf-16be';
  // Keys are ASCII, so in UTF-16 many bytes are zero, and their side gives the order.
  const zerosAt = (side: number) => bytes.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const lead = zerosAt(1) - zerosAt(0);
  if (Math.abs(lead) <= bytes.length / 20) return 'utf-8';
  return lead > 0 ? 'utf-16le' : 'utf-16be';
}
