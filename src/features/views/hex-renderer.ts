import type { Renderer } from '../../session';
import type { Direction, Traffic } from '../../text/traffic';
import { dim, hexByte } from '../../text/sequences';

const MARKS: Record<Direction, string> = { received: '\x1b[32mRX\x1b[39m', sent: '\x1b[33mTX\x1b[39m' };
const HEX = Array.from({ length: 256 }, (_, byte) => `${hexByte(byte)} `);
const GLYPHS = Array.from({ length: 256 }, (_, byte) =>
  byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.',
);
/** The mark, the offset, the gaps, and the cursor. */
const FRAME_COLUMNS = 15;
/** After this long a silence, a timestamped dump starts a row, so that each message has its own time. */
const NEW_MESSAGE_MS = 100;

interface Row {
  readonly direction: Direction;
  readonly head: string;
  readonly capacity: number;
  hex: string;
  glyphs: string;
}

/** A hex dump. Each byte shows at once: the row that is filling up is drawn again over itself. */
export class HexRenderer implements Renderer {
  readonly isDump = true;
  readonly isHolding = false;
  private readonly offsets = { received: 0, sent: 0 };
  private row: Row | undefined;
  private lastTime = 0;

  constructor(
    private readonly stamp: (time: number) => string,
    private readonly columns: () => number,
    private readonly isStamped: boolean,
  ) {}

  render({ direction, bytes, time }: Traffic): string {
    const isNewMessage = this.row?.direction !== direction || (this.isStamped && time - this.lastTime > NEW_MESSAGE_MS);
    let text = this.row ? (isNewMessage ? '\r\n' : '\r') : '';
    if (isNewMessage) this.startLine();
    this.lastTime = time;

    for (const byte of bytes) {
      const row = (this.row ??= this.newRow(direction, time));
      row.hex += HEX[byte] ?? '';
      row.glyphs += GLYPHS[byte] ?? '';
      this.offsets[direction]++;
      if (row.glyphs.length < row.capacity) continue;
      text += `${draw(row)}\r\n`;
      this.startLine();
    }
    return this.row ? text + draw(this.row) : text;
  }

  release(): string {
    return '';
  }

  startLine(): void {
    this.row = undefined;
  }

  private newRow(direction: Direction, time: number): Row {
    const stamp = this.stamp(time);
    const capacity = [16, 8].find((count) => stamp.length + FRAME_COLUMNS + 4 * count <= this.columns()) ?? 4;
    const offset = (this.offsets[direction] >>> 0).toString(16).padStart(8, '0').toUpperCase();
    return { direction, head: `${dim(stamp)}${MARKS[direction]} ${dim(offset)}  `, capacity, hex: '', glyphs: '' };
  }
}

const draw = ({ head, hex, glyphs, capacity }: Row) => `${head}${hex.padEnd(3 * capacity)} ${glyphs}`;
