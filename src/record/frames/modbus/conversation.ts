import { EXCEPTION, FUNCTIONS, lengthOf, wordAt } from './functions';
import { Message, type Range } from './message';

/** Both directions of a Modbus line. An answer does not say what was asked, nor always that it is an answer. */
export class Conversation {
  /** The unit and function of the request that has had no answer yet. */
  private awaited = -1;
  private wasSent = false;
  private asked: Range = { address: 0, count: 0 };

  /** Whether the frame here is best taken for an answer. It looks at three bytes. */
  expectsAnswer(bytes: Uint8Array, at: number, isSent: boolean): boolean {
    if (wordAt(bytes, at) !== this.awaited || (isSent && this.wasSent)) return false;
    const code = bytes[at + 1] ?? 0;
    return code > 4 || bytes[at + 2] === (code > 2 ? 2 * this.asked.count : Math.ceil(this.asked.count / 8));
  }

  /** For a frame with a right checksum, which `end` leaves out. */
  follow(bytes: Uint8Array, start: number, end: number, isSent: boolean): Message {
    const code = bytes[start + 1] ?? 0;
    const known = FUNCTIONS[code];
    const isAwaited = this.expectsAnswer(bytes, start, isSent);
    this.wasSent = isSent;
    this.awaited = -1;
    if (!known) return new Message(bytes, start, end, code & EXCEPTION.flag ? 'exception' : 'unknown');
    const fitsRequest = lengthOf(known.request, bytes, start) === end - start;
    const fitsAnswer = lengthOf(known.answer, bytes, start) === end - start;
    if (fitsAnswer && (isAwaited || !fitsRequest || !isPossibleRequest(bytes, start)))
      return new Message(bytes, start, end, 'answer', isAwaited ? this.asked : undefined);
    if (!fitsRequest) return new Message(bytes, start, end, 'unknown');
    // Nobody answers a broadcast.
    if (bytes[start] !== 0) this.awaited = wordAt(bytes, start);
    this.asked = { address: wordAt(bytes, start + 2), count: wordAt(bytes, start + 4) };
    return new Message(bytes, start, end, 'request');
  }
}

/** A read's count is limited, which tells most answers of the same length from requests. */
export function isPossibleRequest(bytes: Uint8Array, at: number): boolean {
  const code = bytes[at + 1] ?? 0;
  const count = wordAt(bytes, at + 4);
  return code > 4 || (count > 0 && count <= (code > 2 ? 125 : 2000));
}
