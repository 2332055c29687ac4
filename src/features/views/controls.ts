import { isUtf8 } from 'node:buffer';
import { CONTROL_NAMES } from '../../text/control-names';
import { createDecoder } from '../../text/encoding';
import { dim, hexByte } from '../../text/sequences';

const HIGH_BYTES = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const UNFINISHED = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/;
/** Stands for an undecodable byte until it is named. No decoder yields a lone surrogate. */
const LOW_SURROGATES = 0xdc00;

function nameOf(character: string): string {
  const code = character.charCodeAt(0);
  const name = CONTROL_NAMES[code] ?? (code === 0x7f ? 'DEL' : `x${hexByte(code & 0xff)}`);
  return dim(`<${name}>`) + (character === '\n' ? '\r\n' : '');
}

/** A decoder whose text names every control character and undecodable byte, and acts on none. */
export function createControlsDecoder(encoding: string): (bytes: Uint8Array) => string {
  const decode = encoding === 'utf8' ? createExactUtf8Decoder() : createDecoder(encoding);
  return (bytes) => decode(bytes).replace(/[\x00-\x1f\x7f-\x9f\udc80-\udcff]/gu, nameOf);
}

function createExactUtf8Decoder(): (bytes: Uint8Array) => string {
  let unfinished = '';
  return (bytes) => {
    const raw = unfinished + Buffer.from(bytes).toString('latin1');
    unfinished = UNFINISHED.exec(raw.slice(-3))?.[0] ?? '';
    return raw.slice(0, raw.length - unfinished.length).replace(HIGH_BYTES, (sequence) => {
      const character = Buffer.from(sequence, 'latin1');
      return isUtf8(character)
        ? character.toString()
        : String.fromCharCode(...Array.from(character, (byte) => LOW_SURROGATES + byte));
    });
  };
}
