import { BEL, code, isContinuation, isControl, isFinalByte } from './bytes';
import { Timer } from './timer';
import type { Clock } from './types';

/** Longer than any gap within one key's bytes, and shorter than any between two keys. */
export const ESCAPE_TIMEOUT = 50;

type State = 'idle' | 'escape' | 'loneEscape' | 'sequence' | 'altCharacter' | 'string';

/** `typed` means that the byte is no part of an escape key, and must be handled as usual. */
export type EscapeResult = 'up' | 'down' | 'swallowed' | 'typed';

const SEQUENCE_OPENERS = [code('['), code('O')];
const STRING_OPENERS = [code(']'), code('P')];
const UP = code('A');
const DOWN = code('B');

/** Recognises the bytes that follow ESC in a key, a paste mark or a report from the terminal. */
export class EscapeKeys {
  private state: State = 'idle';
  private readonly timer: Timer;

  constructor(clock: Clock) {
    this.timer = new Timer(clock, () => this.reset());
  }

  get isActive(): boolean {
    return this.state !== 'idle';
  }

  begin(): void {
    this.state = 'escape';
  }

  read(byte: number): EscapeResult {
    const { state } = this;
    this.reset();
    if (state === 'string' && byte === BEL) return 'swallowed';
    if (isControl(byte)) return 'typed';
    switch (state) {
      case 'escape':
        if (SEQUENCE_OPENERS.includes(byte)) return this.enter('sequence');
        if (STRING_OPENERS.includes(byte)) return this.enter('string');
        return byte > 0x7f ? this.enter('altCharacter') : 'swallowed';
      case 'loneEscape':
        return SEQUENCE_OPENERS.includes(byte) ? this.enter('sequence') : 'typed';
      case 'sequence':
        if (byte > 0x7f) return 'typed';
        if (!isFinalByte(byte)) return this.enter('sequence');
        return byte === UP ? 'up' : byte === DOWN ? 'down' : 'swallowed';
      case 'altCharacter':
        return isContinuation(byte) ? this.enter('altCharacter') : 'typed';
      case 'string':
        return this.enter('string');
      case 'idle':
        return 'typed';
    }
  }

  /** A terminal sends Alt+key in one piece, so an ESC that ends the input is the Esc key, or a sequence cut short. */
  endOfInput(): void {
    if (this.state === 'escape') this.state = 'loneEscape';
    if (this.state === 'string') this.reset();
    if (this.isActive) this.timer.restart(ESCAPE_TIMEOUT);
  }

  reset(): void {
    this.state = 'idle';
    this.timer.stop();
  }

  private enter(state: State): EscapeResult {
    this.state = state;
    return 'swallowed';
  }
}
