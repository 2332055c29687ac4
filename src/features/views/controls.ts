import { isUtf8 } from 'node:buffer';
import { CONTROL_NAMES } from '../../text/control-names';
import { byWholeCharacters, createDecoder } from '../../text/encoding';
import { dim, hexByte } from '../../text/sequences';

const HIGH_BYTES = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** Stands for an undecodable byte until it is named. No decoder yields a lone surrogate. */
const LOW_SURROGATES = 0xdc00;

function nameOf(character: string): string {
  const code = character.charCodeAt(0);
  const name = CONTROL_NAMES[code] ?? (code === 0x7f ? 'DEL' : `x${hexByte(code & 0xff)}`);
  return dim(`<${name}>`) + (character === '\n' ? '\r\n' : '');
}

/** A decoder whose text names every control character and undecodable byte, and acts on none. */
export function createControlsDecoder(encoding: string): (bytes: Uint8Array) => string {
  const decode = encoding === 'utf8' ? byWholeCharacters(decodeExactly) : createDecoder(encoding);
  return (bytes) => decode(bytes).replace(/[\x00-\x1f\x7f-\x9f\udc80-\udcff]/gu, nameOf);
}

function decodeExactly(bytes: Buffer): string {
  return bytes.toString('latin1').replace(HIGH_BYTES, (sequence) => {
    const character = Buffer.from(sequence, 'latin1');
    return isUtf8(character)
      ? character.toString()
      : String.fromCharCode(...Array.from(character, (byte) => LOW_SURROGATES + byte));
  });
}
