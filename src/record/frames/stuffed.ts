// SLIP and COBS, which keep one byte for the end of a frame.
import type { Checksum } from '../../text/checksums';
import { SLIP, uncobs, unslip } from '../../text/stuffing';
import type { Meaning } from './frame';
import { judge, MORE, type Framing } from './framing';
import { LONGEST_FRAME } from './setting';

const MOST_SHOWN = 32;

export class StuffedFraming implements Framing {
  readonly longest = LONGEST_FRAME;
  private readonly mark: number;
  private readonly decode: typeof unslip;
  /** How many frames in a row have had the mark before them too. After two, what lacks it is noise. */
  private leading = 0;

  constructor(
    protocol: 'slip' | 'cobs',
    private readonly checksum: Checksum | undefined,
  ) {
    this.mark = protocol === 'slip' ? SLIP.end : 0;
    this.decode = protocol === 'slip' ? unslip : uncobs;
  }

  measure(bytes: Buffer, at: number, isOver: boolean): number {
    const { mark, longest } = this;
    const lead = Number(bytes[at] === mark);
    const found = bytes.subarray(at, at + longest).indexOf(mark, lead);
    // At a pause it is asked again at every byte, unless it says that there is no use.
    if (found < 0 && bytes.length - at < longest) return isOver ? at - bytes.length : MORE;
    if (found < 0) return -longest;
    if (found === lead) return -1;
    const isNoise = (this.leading >= 2 && !lead) || !this.decode(bytes.subarray(at + lead, at + found));
    this.leading = !isNoise && lead === 1 ? this.leading + 1 : 0;
    return isNoise ? -found : found + 1;
  }

  interpret(bytes: Buffer, start: number, end: number): Meaning {
    const data = this.guarded(bytes.subarray(start, end)) ?? new Uint8Array();
    const length = Math.max(0, data.length - (this.checksum?.size ?? 0));
    return {
      ...judge(this.checksum, data, 0, data.length),
      summarize(row) {
        row.text(`${length} ${length === 1 ? 'byte' : 'bytes'}:${length > 0 ? ' ' : ''}`);
        row.hex(data, 0, Math.min(length, MOST_SHOWN));
        if (length > MOST_SHOWN) row.text(' ...');
      },
    };
  }

  guarded(frame: Buffer): Uint8Array | undefined {
    return this.decode(frame.subarray(Number(frame[0] === this.mark), -1));
  }
}
