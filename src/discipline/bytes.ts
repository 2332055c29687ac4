export const BEL = 0x07;
export const BS = 0x08;
export const TAB = 0x09;
export const NL = 0x0a;
export const CR = 0x0d;
export const CAN = 0x18;
export const ESC = 0x1b;
export const SPACE = 0x20;
export const DEL = 0x7f;
/** Introduces a parity error under `parmrk`, so a real one is doubled. */
export const MARK = 0xff;

export const TAB_WIDTH = 8;
export const NO_BYTES = new Uint8Array(0);

export const code = (character: string): number => character.charCodeAt(0);

// Linux classifies bytes as Latin-1, whatever the locale, and does not count 80 to 9F as controls.
export const isControl = (byte: number): boolean => byte < SPACE || byte === DEL;
const isUpper = (byte: number): boolean =>
  (byte >= 0x41 && byte <= 0x5a) || (byte >= 0xc0 && byte <= 0xde && byte !== 0xd7);
const isLower = (byte: number): boolean => (byte >= 0x61 && byte <= 0x7a) || (byte >= 0xdf && byte !== 0xf7);
export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
export const isWordByte = (byte: number): boolean => isUpper(byte) || isLower(byte) || isDigit(byte) || byte === 0x5f;
export const toLower = (byte: number): number => (isUpper(byte) ? byte + 0x20 : byte);
export const toUpper = (byte: number): number => (isLower(byte) ? byte - 0x20 : byte);

export const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The length of the UTF-8 character that this byte starts; 1 if it starts none. */
export function utf8Length(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** Ends a control sequence that began with `ESC [`. */
export const isFinalByte = (byte: number): boolean => byte >= 0x40 && byte < DEL;

export const cellsToTabStop = (column: number): number => TAB_WIDTH - (column % TAB_WIDTH);
