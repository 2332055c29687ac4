import { encodeText } from '../text/encoding';
import { parseEscapes } from '../text/escapes';
import type { TtySession } from './session';

/** Text with escapes, in the session's encoding. */
export const escapedBytes = ({ encoding }: TtySession, text: string): Buffer =>
  parseEscapes(text, (plain) => encodeText(plain, encoding));

/** Plain text gets the session's line ending, if it has one. Text with an escape in it is exactly what was wanted. */
export function bytesOfText(session: TtySession, text: string): Buffer {
  const { pane } = session;
  const bytes = escapedBytes(session, text);
  return pane.lineEnding && !text.includes('\\') ? Buffer.concat([bytes, pane.enter]) : bytes;
}
