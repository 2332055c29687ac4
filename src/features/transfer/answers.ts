// What a receiver says, told apart from what its device prints.
import type { Lease } from '../../session';
import { ACK, CAN, cancelledByOtherSide, NAK, WANTS_CRC } from './blocks';
import { isPrintable, SHORTEST_TEXT, type Messages } from './messages';

/** A `C` in a bootloader's message has more text behind it. A request has silence, or more requests. */
const QUIET_AFTER_REQUEST_MS = 100;
const MOST_HELD_LETTERS = 80;

type Input = Lease['input'];

export interface Request {
  readonly hasCrc: boolean;
  readonly isRapid: boolean;
}

/** In milliseconds. */
export interface Patience {
  readonly inAll: number;
  /** At the end of a transfer: how long an answer may still take once the device has printed something. */
  readonly afterText?: number;
}

/** Reads bytes until a deadline, which can be brought forward, and throws at a cancel. */
class Listening {
  private deadline: number;
  private previous: number | undefined;

  constructor(
    private readonly input: Input,
    milliseconds: number,
  ) {
    this.deadline = performance.now() + milliseconds;
  }

  endWithin(milliseconds = Infinity): void {
    this.deadline = Math.min(this.deadline, performance.now() + milliseconds);
  }

  /** Undefined at the deadline, or at the earlier time `until`. */
  async next(until = Infinity): Promise<number | undefined> {
    const left = Math.min(this.deadline, until) - performance.now();
    const byte = left > 0 ? await this.input.readByte(left) : undefined;
    if (byte === CAN && this.previous === CAN) throw cancelledByOtherSide();
    this.previous = byte;
    return byte;
  }
}

/** Shows all else that comes. Undefined if the receiver never asks. */
export async function awaitRequest(input: Input, patience: Patience): Promise<Request | undefined> {
  const listening = new Listening(input, patience.inAll);
  let run: number[] = [];
  let runEnd = Infinity;
  for (let byte; (byte = await listening.next(runEnd)) !== undefined;) {
    if (byte === WANTS_CRC || byte === NAK) {
      if (run.length === 0) runEnd = performance.now() + QUIET_AFTER_REQUEST_MS;
      run = [...run.slice(-MOST_HELD_LETTERS), byte];
    } else if (byte !== ACK && byte !== CAN) {
      input.handBack(Uint8Array.of(...run, byte));
      listening.endWithin(patience.afterText);
      run = [];
      runEnd = Infinity;
    }
  }
  return run.length === 0 ? undefined : { hasCrc: run.at(-1) === WANTS_CRC, isRapid: run.length > 1 };
}

export type Answer = 'ACK' | 'NAK' | 'request' | 'text' | 'silence';

/** A request in place of an answer is a refusal only if nothing else follows: it may have crossed the block. */
export interface Doubt {
  readonly request: number;
  /** How long to wait for something else, in milliseconds. */
  lasts(): number;
}

export async function awaitAnswer(input: Input, patience: Patience, doubt: Doubt, messages: Messages): Promise<Answer> {
  const listening = new Listening(input, patience.inAll);
  let [requests, refusedAt, letters] = [0, Infinity, 0];
  for (let byte; (byte = await listening.next(refusedAt)) !== undefined;) {
    if (byte === doubt.request) {
      requests++;
      refusedAt = Math.min(refusedAt, performance.now() + doubt.lasts());
    } else if (byte === ACK || byte === NAK) {
      messages.answered();
      return byte === ACK ? 'ACK' : 'NAK';
    } else if (byte !== CAN) {
      // Any `C` before this began a word.
      const text = Buffer.concat([Buffer.alloc(requests, doubt.request), Buffer.of(byte)]);
      if (patience.afterText === undefined) messages.add(text);
      else {
        messages.flush();
        input.handBack(text);
      }
      listening.endWithin(patience.afterText);
      requests = 0;
      refusedAt = Infinity;
      letters += Number(isPrintable(byte));
    }
  }
  if (requests > 0) return 'request';
  return letters >= SHORTEST_TEXT ? 'text' : 'silence';
}
