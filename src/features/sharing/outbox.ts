/** About 20 s at 3 Mbaud, beyond what the system holds. */
export const MOST_UNREAD = 8 * 1024 * 1024;
const BLOCK = 64 * 1024;

/** What a client has not taken yet. It is kept in blocks, so that single bytes cost no more than they are. */
export class Outbox {
  private readonly blocks: { readonly bytes: Buffer; start: number; end: number }[] = [];
  private size = 0;
  private isSuspended = false;

  /** `write` returns how much it took. `flush` is to be called when it can take more. */
  constructor(private readonly write: (bytes: Uint8Array) => number) {}

  clear(): void {
    this.blocks.length = this.size = 0;
  }

  /** False if the client is too far behind. */
  add(bytes: Uint8Array): boolean {
    let rest = this.size === 0 && !this.isSuspended ? bytes.subarray(this.write(bytes)) : bytes;
    if (this.size + rest.length > MOST_UNREAD) return false;
    this.size += rest.length;
    while (rest.length > 0) {
      let last = this.blocks.at(-1);
      if (!last || last.end === BLOCK) {
        last = { bytes: Buffer.allocUnsafe(BLOCK), start: 0, end: 0 };
        this.blocks.push(last);
      }
      const part = rest.subarray(0, BLOCK - last.end);
      last.bytes.set(part, last.end);
      last.end += part.length;
      rest = rest.subarray(part.length);
    }
    return true;
  }

  suspend(isSuspended: boolean): void {
    this.isSuspended = isSuspended;
    this.flush();
  }

  flush(): void {
    for (let [block] = this.blocks; block && !this.isSuspended; [block] = this.blocks) {
      const taken = this.write(block.bytes.subarray(block.start, block.end));
      block.start += taken;
      this.size -= taken;
      if (block.start < block.end) return;
      this.blocks.shift();
    }
  }
}
