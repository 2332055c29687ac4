import { Checksum } from '../../../text/checksums';
import type { Meaning } from '../frame';
import { judge, MORE, RIGHT, STRAY, type Framing } from '../framing';
import { isPossibleRequest, type Conversation } from './conversation';
import { EXCEPTION, FUNCTIONS, lengthOf, type Shape } from './functions';

const CRC_SIZE = 2;
const SHORTEST = 4;

function shapesOf(code: number): readonly Shape[] {
  const known = FUNCTIONS[code & ~EXCEPTION.flag];
  return known ? (code > EXCEPTION.flag ? [EXCEPTION.shape] : [known.request, known.answer]) : [];
}

/** Cuts by each function's structure and the CRC, since adapters join and split frames whatever the silences were. */
export class RtuFraming implements Framing {
  readonly longest = 256;
  private readonly crc = new Checksum('crc16-modbus');
  private followsFrame = true;

  constructor(
    private readonly conversation: Conversation,
    private readonly isSent: boolean,
  ) {}

  measure(bytes: Buffer, at: number, isOver: boolean): number {
    const length = bytes.length - at < SHORTEST ? MORE : this.lengthAt(bytes, at, isOver);
    if (length !== MORE) this.followsFrame = length > 0;
    return length;
  }

  paused(): void {
    this.followsFrame = true;
  }

  /** A known function with a bad CRC, or after noise one that is not known. */
  explain(stray: Buffer): number[] | undefined {
    const { length } = stray;
    const fits = (shape: Shape) =>
      lengthOf(shape, stray, 0) + CRC_SIZE === length && !(shape.isCounted && stray[shape.head - 1] === 0);
    return length >= SHORTEST && (this.crc.isRight(stray, 0, length) || shapesOf(stray[1] ?? 0).some(fits))
      ? [length]
      : undefined;
  }

  interpret(bytes: Buffer, start: number, end: number, wasMeasured: boolean): Meaning {
    const judged = wasMeasured ? RIGHT : judge(this.crc, bytes, start, end);
    return judged === RIGHT ? this.conversation.follow(bytes, start, end - CRC_SIZE, this.isSent) : judged;
  }

  /**
   * A right frame with a zero after it is right too. So one answer in 256 begins with a right request, and the order
   * in which the two are tried matters.
   */
  private lengthAt(bytes: Buffer, at: number, isOver: boolean): number {
    const code = bytes[at + 1] ?? 0;
    if (code > EXCEPTION.flag) return this.fit(EXCEPTION.shape, bytes, at, isOver, true);
    const known = FUNCTIONS[code];
    if (!known) return this.followsFrame && code !== 0 ? this.lengthByCrc(bytes, at, isOver) : STRAY;
    if (code <= 4 && bytes.length - at < 6) return MORE;
    const isAwaited = this.conversation.expectsAnswer(bytes, at, this.isSent);
    const isAnswer = isAwaited || !isPossibleRequest(bytes, at);
    const first = this.fit(isAnswer ? known.answer : known.request, bytes, at, isOver, isAwaited);
    return first === STRAY ? this.fit(isAnswer ? known.request : known.answer, bytes, at, isOver, false) : first;
  }

  /** A count that is not `isTrusted` may be noise, and must not keep the frames behind it waiting. */
  private fit(shape: Shape, bytes: Buffer, at: number, isOver: boolean, isTrusted: boolean): number {
    const length = lengthOf(shape, bytes, at) + CRC_SIZE;
    if (length > this.longest && length < Infinity) return STRAY;
    const isWhole = at + length <= bytes.length;
    if (isWhole ? !this.crc.isRight(bytes, at, at + length) : isOver) return STRAY;
    if (
      shape.isCounted &&
      !isTrusted &&
      length < Infinity &&
      this.firstEndWithin(bytes, at, at + length - 1) !== undefined
    )
      return STRAY;
    return isWhole ? length : MORE;
  }

  /** For a function whose structure is not known. */
  private lengthByCrc(bytes: Buffer, at: number, isOver: boolean): number {
    const other = this.firstEndWithin(bytes, at, at + this.longest);
    const limit = other === undefined ? at + this.longest : other - 1;
    for (let end = at + SHORTEST; end <= Math.min(limit, bytes.length); end++)
      if (this.crc.isRight(bytes, at, end) && bytes[end] !== 0) return end < bytes.length || isOver ? end - at : MORE;
    return isOver || bytes.length > limit ? STRAY : MORE;
  }

  /** Of a right frame that begins after `at`, and ends by `limit`. */
  private firstEndWithin(bytes: Buffer, at: number, limit: number): number | undefined {
    let first: number | undefined;
    for (let start = at + 1; start + SHORTEST <= Math.min(first ?? limit, bytes.length); start++)
      for (const shape of shapesOf(bytes[start + 1] ?? 0)) {
        const end = start + lengthOf(shape, bytes, start) + CRC_SIZE;
        if (end <= Math.min(first ?? limit, bytes.length) && this.crc.isRight(bytes, start, end)) first = end;
      }
    return first;
  }
}
