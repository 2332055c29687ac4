const MARK = 0xff;

export type Marked = Uint8Array | { readonly label: string };

/** Reads what a port with PARMRK delivers: FF 00 00 is a break, FF 00 X a damaged X, and FF FF a true FF. */
export class ErrorMarks {
  private seen: 'nothing' | 'FF' | 'FF 00' = 'nothing';

  split(bytes: Uint8Array): Marked[] {
    const parts: Marked[] = [];
    for (let at = 0; at < bytes.length;) {
      if (this.seen === 'nothing') {
        const found = bytes.indexOf(MARK, at);
        const end = found < 0 ? bytes.length : found;
        if (end > at) parts.push(bytes.subarray(at, end));
        if (found >= 0) this.seen = 'FF';
        at = end + 1;
      } else parts.push(...this.continueMark(bytes[at++] ?? 0));
    }
    return parts;
  }

  private continueMark(byte: number): Marked[] {
    const { seen } = this;
    this.seen = seen === 'FF' && byte === 0 ? 'FF 00' : 'nothing';
    if (seen === 'FF 00') {
      return [{ label: byte === 0 ? 'BREAK' : `damaged ${byte.toString(16).padStart(2, '0').toUpperCase()}` }];
    }
    // An FF that was not doubled arrived before PARMRK was set.
    return byte === 0 ? [] : [byte === MARK ? Uint8Array.of(MARK) : Uint8Array.of(MARK, byte)];
  }
}
