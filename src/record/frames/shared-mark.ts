import type { Meaning } from './frame';
import { MORE, type Framing } from './framing';
import type { MarkedFraming } from './marked';

/** Where start and end are the same, as in HDLC, the end of one frame may serve as the start of the next. */
export class SharedMarkFraming implements Framing {
  readonly longest;
  private followsFrame = false;

  constructor(
    private readonly marked: MarkedFraming,
    private readonly mark: Buffer,
  ) {
    this.longest = marked.longest;
  }

  measure(bytes: Buffer, at: number): number {
    const length =
      this.followsFrame && bytes[at] !== this.mark[0]
        ? this.lengthWithoutStart(bytes, at)
        : this.marked.measure(bytes, at);
    if (length !== MORE) this.followsFrame = length > 0;
    return length;
  }

  explain(stray: Buffer): number[] | undefined {
    return this.marked.explain(stray);
  }

  interpret(bytes: Buffer, start: number, end: number): Meaning {
    const whole = this.withStart(bytes.subarray(start, end));
    return this.marked.interpret(whole, 0, whole.length);
  }

  guarded(frame: Buffer): Uint8Array {
    return this.marked.guarded(this.withStart(frame));
  }

  private lengthWithoutStart(bytes: Buffer, at: number): number {
    const { mark } = this;
    const rest = bytes.subarray(at, at + this.longest);
    const found = rest.indexOf(mark);
    const length = this.marked.measure(this.withStart(found < 0 ? rest : rest.subarray(0, found + mark.length)), 0);
    return length > 0 ? length - mark.length : length;
  }

  private withStart(frame: Buffer): Buffer {
    return frame[0] === this.mark[0] ? frame : Buffer.concat([this.mark, frame]);
  }
}
