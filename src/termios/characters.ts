import { quoted, SttyError } from './errors';

const DELETE = 0x7f;
const META = 0x80;
const DISABLED = ['undef', '<undef>', '^-', ''];

export function hexByte(byte: number): string {
  return `0x${byte.toString(16).padStart(2, '0')}`;
}

/** A byte as `stty -a` shows it, where a space is a space. */
export function caretNotation(byte: number): string {
  if (byte >= META) return `M-${caretNotation(byte - META)}`;
  return byte < 0x20 || byte === DELETE ? `^${String.fromCharCode(byte ^ 0x40)}` : String.fromCharCode(byte);
}

/** A control character as one visible word: `^C`, `M-a`, `undef`, and `0x20` for a space. */
export function characterName(byte: number | null): string {
  if (byte === null) return 'undef';
  const name = caretNotation(byte);
  return name.endsWith(' ') ? hexByte(byte) : name;
}

/** Reads a whole number written as in C: decimal, octal after `0`, or hexadecimal after `0x`. */
export function readInteger(text: string): number | undefined {
  if (/^\+?0[0-7]*$/.test(text)) return parseInt(text, 8);
  if (/^\+?[1-9]\d*$/.test(text)) return parseInt(text, 10);
  return /^\+?0x[\da-f]+$/i.test(text) ? parseInt(text, 16) : undefined;
}

function readCaretNotation(text: string): number | undefined {
  if (/^[\0-\x7f]$/.test(text)) return text.charCodeAt(0);
  if (text === '^?') return DELETE;
  return /^\^[ -~]$/.test(text) ? text.charCodeAt(1) & 0x1f : undefined;
}

function readByte(text: string): number | undefined {
  if (!text.startsWith('M-')) return readCaretNotation(text) ?? readInteger(text);
  const low = readCaretNotation(text.slice(2));
  return low === undefined ? undefined : low + META;
}

/** Reads any spelling of a control character. Byte 0 is how Linux says "disabled", so it gives null too. */
export function parseCharacter(text: string): number | null {
  if (DISABLED.includes(text)) return null;
  const byte = readByte(text);
  if (byte === undefined || byte > 0xff) {
    const forms = 'one ASCII character, a form such as ^C or M-a, a number up to 255, or undef';
    throw new SttyError(`${quoted(text)} is not a control character. Write ${forms}.`, text);
  }
  return byte === 0 ? null : byte;
}
