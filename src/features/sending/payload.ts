import { parse, type ParseError } from 'jsonc-parser';
import { checksumSchema } from '../../profiles/checksum';
import { checked } from '../../profiles/values';
import { escapedBytes, type TtySession } from '../../session';
import { checksumName, hexWithChecksum, type ChecksumSetting } from '../../text/checksums';
import { encodeText } from '../../text/encoding';
import { hexBytes } from '../../text/sequences';

const PREVIEW_BYTES = 24;

/** A macro of the plain kind. */
export interface Macro {
  readonly text?: string;
  readonly hex?: string;
  readonly checksum?: ChecksumSetting;
}

function typedChecksum(text: string): ChecksumSetting {
  if (!text.startsWith('{')) return checksumName(text);
  const errors: ParseError[] = [];
  const written: unknown = parse(text, errors);
  if (errors.length > 0) throw new Error('Write the checksum as in a profile, such as { "width": 8, "poly": 7 }.');
  return checked(checksumSchema, written, 'Checksum');
}

/** `01 03 + crc16-modbus` names a checksum to append, in place of `usual`. */
export function typedHex(text: string, usual?: ChecksumSetting): Macro {
  const plus = text.indexOf('+');
  const checksum = plus < 0 ? usual : typedChecksum(text.slice(plus + 1).trim());
  return { hex: text.slice(0, plus < 0 ? undefined : plus).trim(), ...(checksum !== undefined && { checksum }) };
}

export const encoderOf = (session: TtySession) => (text: string) => encodeText(text, session.encoding);

export function preview(bytes: Uint8Array): string {
  // The end has the line ending, which is what people look for.
  const shown =
    bytes.length > PREVIEW_BYTES
      ? `${hexBytes(bytes.subarray(0, PREVIEW_BYTES - 4))} … ${hexBytes(bytes.subarray(-4))}`
      : hexBytes(bytes);
  return `${bytes.length} ${bytes.length === 1 ? 'byte' : 'bytes'}: ${shown}`;
}

export function bytesOfMacro(session: TtySession, { text = '', hex, checksum }: Macro): Buffer {
  return hex === undefined ? escapedBytes(session, text) : hexWithChecksum(hex, checksum);
}
