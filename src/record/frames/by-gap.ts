import type { Checksum } from '../../text/checksums';
import { judge, MORE, type Framing } from './framing';
import { LONGEST_FRAME } from './setting';

/** All that comes without a pause is one frame. */
export const gapFraming = (checksum: Checksum | undefined): Framing => ({
  longest: LONGEST_FRAME,
  measure: ({ length }, at, isOver) => (length - at > LONGEST_FRAME ? LONGEST_FRAME : isOver ? length - at : MORE),
  interpret: (bytes, start, end) => judge(checksum, bytes, start, end),
  guarded: (frame) => frame,
});
