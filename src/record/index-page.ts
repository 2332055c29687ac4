import { ROLES, STREAMS, type Data } from './entries';

const PAGE_BYTES = 4096;
/** An entry is four numbers, and a safe integer takes up to eight bytes. */
const LONGEST_ENTRY = 32;
/** Each byte holds seven bits of a number, and says with the eighth that more follow. */
const BASE = 0x80;

export type Described = Omit<Data, 'bytes'> & { readonly start: number; readonly end: number };

/** Describes a run of data entries in about five bytes each, so that millions of one-byte reads can be kept. */
export class IndexPage {
  /** Where its last entry ends, counted in all the bytes of its lane. */
  end: number;
  private readonly bytes = new Uint8Array(PAGE_BYTES);
  private length = 0;
  private lastSequence = 0;
  private lastMicroseconds = 0;

  constructor(private readonly start: number) {
    this.end = start;
  }

  get isFull(): boolean {
    return this.length > PAGE_BYTES - LONGEST_ENTRY;
  }

  add({ sequence, time, bytes, whose, sender, isHandedBack }: Data): void {
    const microseconds = Math.round(time * 1000);
    const elapsed = microseconds - this.lastMicroseconds;
    const senderNumber = sender ? ROLES.indexOf(sender) + 1 : 0;
    this.put((senderNumber << 4) | (STREAMS.indexOf(whose) << 2) | (Number(isHandedBack) << 1) | Number(elapsed < 0));
    this.put(bytes.length);
    this.put(sequence - this.lastSequence);
    this.put(Math.abs(elapsed));
    this.end += bytes.length;
    this.lastSequence = sequence;
    this.lastMicroseconds = microseconds;
  }

  /** The entries that end after `from`, as far as the first that reaches `to`. */
  between(from: number, to: number): Described[] {
    let at = 0;
    const take = () => {
      let value = 0;
      for (let weight = 1, byte = BASE; byte >= BASE; weight *= BASE) {
        byte = this.bytes[at++] ?? 0;
        value += (byte % BASE) * weight;
      }
      return value;
    };
    const entries: Described[] = [];
    for (let end = this.start, sequence = 0, microseconds = 0; at < this.length && end < to;) {
      const start = end;
      const flags = take();
      end += take();
      sequence += take();
      microseconds += flags & 1 ? -take() : take();
      if (end <= from) continue;
      const sender = ROLES[(flags >> 4) - 1];
      const direction = sender ? 'sent' : 'received';
      const whose = STREAMS[(flags >> 2) & 3] ?? 'console';
      const time = microseconds / 1000;
      entries.push({
        kind: 'data',
        sequence,
        time,
        direction,
        whose,
        sender,
        isHandedBack: (flags & 2) > 0,
        start,
        end,
      });
    }
    return entries;
  }

  private put(value: number): void {
    let rest = value;
    for (; rest >= BASE; rest = Math.floor(rest / BASE)) this.bytes[this.length++] = BASE + (rest % BASE);
    this.bytes[this.length++] = rest;
  }
}
