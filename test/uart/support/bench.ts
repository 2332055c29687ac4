import './guest-only';
import { open, type FileHandle } from 'node:fs/promises';
import { Mutex } from '../../../src/base/mutex';

const mutex = new Mutex();
const buffer = Buffer.alloc(64 * 1024);
let channel: FileHandle | undefined;

/** Asks the host for one of the operations in test/hosts/qemu/bench.mjs. */
export function bench(operation: string, ...args: unknown[]) {
  return mutex.run(async () => {
    channel ??= await open('/dev/control', 'r+');
    await channel.writeFile(`${JSON.stringify({ operation, args })}\n`);
    const chunks: Buffer[] = [];
    while (chunks.at(-1)?.at(-1) !== 0x0a) {
      const { bytesRead } = await channel.read(buffer);
      chunks.push(Buffer.from(buffer.subarray(0, bytesRead)));
    }
    const { result, error } = JSON.parse(Buffer.concat(chunks).toString());
    if (error) throw new Error(`The host could not ${operation}: ${error}`);
    return result;
  });
}
