import { BEL, code, isContinuation, isControl, isFinalByte } from './bytes';
import { Timer } from './timer';
import type { Clock } from './types';

/** Longer than any gap within one key's bytes, and shorter than any between two keys. */
export const ESCAPE_TIMEOUT = 50;

type State = 'idle' | 'escape' | 'loneEscape' | 'sequence' | 'altCharacter' | 'string';

export type CursorKey = 'left' | 'right' | 'wordLeft' | 'wordRight' | 'home' | 'end' | 'delete' | 'deleteWord';

/** `typed` means that the byte is no part of an escape key, and must be handled as usual. */
export type EscapeResult = CursorKey | 'up' | 'down' | 'swallowed' | 'typed';

const SEQUENCE_OPENERS = [code('['), code('O')];
const STRING_OPENERS = [code(']'), code('P')];
/** More than any key has. */
const MOST_PARAMETER_BYTES = 8;

type Keys = Partial<Record<string, EscapeResult>>;
/** By a sequence's final letter, or by its number if it ends in `~`. */
// prettier-ignore
const KEYS: Keys = {
  A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end',
  1: 'home', 7: 'home', 4: 'end', 8: 'end', 3: 'delete',
};
const WITH_CTRL_OR_ALT: Keys = { C: 'wordRight', D: 'wordLeft', 3: 'deleteWord' };
/** VS Code sends these for Option+Left, Option+Right and Ctrl+Delete. */
const ALT_LETTERS: Keys = { b: 'wordLeft', f: 'wordRight', d: 'deleteWord' };

function keyOf(parameters: string, final: string): EscapeResult {
  const [number = '', modifiers] = parameters.split(';');
  const name = final === '~' ? String(Number(number)) : final;
  // 1 is no modifier, and 2 is Shift.
  return (Number(modifiers) > 2 ? WITH_CTRL_OR_ALT[name] : undefined) ?? KEYS[name] ?? 'swallowed';
}

/** Recognises the bytes that follow ESC in a key, a paste mark or a report from the terminal. */
export class EscapeKeys {
  private state: State = 'idle';
  private parameters = '';
  private readonly timer: Timer;

  constructor(clock: Clock) {
    this.timer = new Timer(clock, () => this.reset());
  }

  get isActive(): boolean {
    return this.state !== 'idle';
  }

  begin(): void {
    this.state = 'escape';
    this.parameters = '';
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
        return byte > 0x7f ? this.enter('altCharacter') : (ALT_LETTERS[String.fromCharCode(byte)] ?? 'swallowed');
      case 'loneEscape':
        return SEQUENCE_OPENERS.includes(byte) ? this.enter('sequence') : 'typed';
      case 'sequence':
        if (byte > 0x7f) return 'typed';
        if (isFinalByte(byte)) return keyOf(this.parameters, String.fromCharCode(byte));
        if (this.parameters.length < MOST_PARAMETER_BYTES) this.parameters += String.fromCharCode(byte);
        return this.enter('sequence');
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
