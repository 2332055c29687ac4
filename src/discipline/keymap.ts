import type { Termios } from '../termios/termios';
import { CR, ESC, MARK, NL, isControl, toLower } from './bytes';
import type { DisciplineOptions } from './types';

export type Action =
  // In any mode
  | 'data'
  | 'start'
  | 'stop'
  | 'SIGINT'
  | 'SIGQUIT'
  | 'SIGTSTP'
  | 'ignore'
  | 'discard'
  // In canonical mode
  | 'erase'
  | 'werase'
  | 'kill'
  | 'lnext'
  | 'rprnt'
  | 'newline'
  | 'eof'
  | 'eol'
  | 'status'
  | 'escape'
  // Outside it: CR mapped to NL, which echoes as a new line where a typed NL echoes as ^J
  | 'enter'
  // Under `extproc`: data that is neither echoed nor marked, and its end
  | 'external'
  | 'externalEof';

export interface Key {
  readonly action: Action;
  /** The byte after all mapping. */
  readonly byte: number;
  /** The byte as LNEXT lets it through: after `istrip` and `iuclc` only. */
  readonly literal: number;
}

/** What each of the 256 bytes does under one set of attributes. */
export interface Keymap {
  readonly keys: readonly Key[];
  /** 1 for each byte that is stored and echoed as it is, so that runs of them can be handled at once. */
  readonly ordinary: Uint8Array;
  /** Input needs no processing at all. */
  readonly isTransparent: boolean;
}

export const editsLines = (termios: Termios): boolean => termios.icanon && !termios.extproc;

export function compileKeymap(termios: Termios, options: DisciplineOptions): Keymap {
  const keys = Array.from({ length: 256 }, (_, typed) => keyFor(typed, termios, options));
  const ordinary = Uint8Array.from(keys, ({ action, byte }, typed) => {
    if (byte !== typed || action !== 'data') return 0;
    const isSpecial = byte === MARK ? termios.parmrk || termios.echo : termios.echo && isControl(byte);
    return isSpecial ? 0 : 1;
  });
  return { keys, ordinary, isTransparent: !termios.icanon && !ordinary.includes(0) };
}

function keyFor(typed: number, termios: Termios, options: DisciplineOptions): Key {
  const stripped = termios.istrip ? typed & 0x7f : typed;
  const literal = termios.iuclc && termios.iexten ? toLower(stripped) : stripped;
  const early = termios.extproc ? externalAction(literal, termios) : actionBeforeMapping(literal, termios);
  if (early) return { action: early, byte: literal, literal };

  let byte = literal;
  if (literal === CR && termios.icrnl) byte = NL;
  else if (literal === NL && termios.inlcr) byte = CR;
  const action =
    (termios.icanon ? editingAction(byte, termios) : undefined) ??
    optionalAction(byte, termios, options) ??
    (byte === NL && literal === CR ? 'enter' : 'data');
  return { action, byte, literal };
}

function externalAction(byte: number, termios: Termios): Action {
  // Here alone, Linux takes a disabled character for NUL.
  return termios.icanon && byte === (termios.eof ?? 0) ? 'externalEof' : 'external';
}

/** Linux disables a character by setting it to NUL, so NUL can never be one. */
const matcher = (byte: number) => (character: number | null) => byte !== 0 && byte === character;

// In these three, the order of the tests decides between characters that were given the same value.

function actionBeforeMapping(byte: number, termios: Termios): Action | undefined {
  const is = matcher(byte);
  if (termios.ixon && is(termios.start)) return 'start';
  if (termios.ixon && is(termios.stop)) return 'stop';
  if (termios.isig && is(termios.intr)) return 'SIGINT';
  if (termios.isig && is(termios.quit)) return 'SIGQUIT';
  if (termios.isig && is(termios.susp)) return 'SIGTSTP';
  if (termios.igncr && byte === CR) return 'ignore';
  return undefined;
}

function editingAction(byte: number, termios: Termios): Action | undefined {
  const is = matcher(byte);
  const { iexten } = termios;
  if (is(termios.erase)) return 'erase';
  // A KILL that equals WERASE erases a word even without `iexten`.
  if (is(termios.werase) && (iexten || is(termios.kill))) return 'werase';
  if (is(termios.kill)) return 'kill';
  if (iexten && is(termios.lnext)) return 'lnext';
  if (iexten && termios.echo && is(termios.rprnt)) return 'rprnt';
  if (byte === NL) return 'newline';
  if (is(termios.eof)) return 'eof';
  if (is(termios.eol) || (iexten && is(termios.eol2))) return 'eol';
  return undefined;
}

function optionalAction(byte: number, termios: Termios, options: DisciplineOptions): Action | undefined {
  const is = matcher(byte);
  const { iexten, icanon } = termios;
  if (options.discard && iexten && is(termios.discard)) return 'discard';
  if (options.status && iexten && icanon && is(termios.status)) return 'status';
  if ((options.history || options.cursorKeys) && icanon && byte === ESC) return 'escape';
  return undefined;
}
