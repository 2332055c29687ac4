import type { Renderer } from '../../session';
import { dim } from '../../text/sequences';
import type { Stamper } from '../../text/stamps';
import type { Direction, Traffic } from '../../text/traffic';
import { DIGITS } from '../../text/hex-digits';

const COLOURED = {
  stamp: dim,
  received: '\x1b[32mRX\x1b[0;2m ',
  sent: '\x1b[33mTX\x1b[0;2m ',
  afterOffset: '\x1b[m  ',
  end: '\r\n',
};
const UNCOLOURED: typeof COLOURED = { stamp: String, received: 'RX ', sent: 'TX ', afterOffset: '  ', end: '\n' };
const SPACE = 0x20;
const GLYPHS = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= SPACE && byte < 0x7f ? byte : 0x2e));
/** The mark, the offset, the gaps, and the cursor. */
const FRAME_COLUMNS = 15;
/** After this long a silence, a timestamped dump starts a row, so that each message has its own time. */
const NEW_MESSAGE_MS = 100;

interface Row {
  readonly direction: Direction;
  readonly stamp: string;
  readonly offset: number;
  readonly capacity: number;
  readonly bytes: Uint8Array;
}

/** A hex dump. Each byte shows at once: the row that is filling up is drawn again over itself. */
export class HexRenderer implements Renderer {
  readonly isDump = true;
  readonly isGuarded = true;
  readonly showsText = false;
  readonly patience = undefined;
  private readonly offsets = { received: 0, sent: 0 };
  private row: Row | undefined;
  private lastTime = 0;

  constructor(
    private readonly stamp: Stamper,
    private readonly columns: () => number,
    private readonly isStamped: boolean,
  ) {}

  render(traffic: Traffic): string {
    const back = this.row ? (this.beginsMessage(traffic) ? '\r\n' : '\r') : '';
    return back + this.fill(traffic, (row, bytes) => draw(row, bytes, COLOURED));
  }

  /** For a document, which cannot draw a row again, these are only the rows that have been finished. */
  plainRows(traffic: Traffic): string {
    const before = this.beginsMessage(traffic) ? this.plainRest() : '';
    const drawWhole = (row: Row, bytes: Uint8Array) =>
      draw(row, bytes.subarray(0, bytes.length - (bytes.length % row.capacity)), UNCOLOURED);
    return before + this.fill(traffic, drawWhole);
  }

  plainRest(): string {
    const { row } = this;
    this.startLine();
    return row ? `${draw(row, row.bytes, UNCOLOURED)}\n` : '';
  }

  release(): string {
    return '';
  }

  startLine(): void {
    this.row = undefined;
  }

  private beginsMessage({ direction, time }: Traffic): boolean {
    return this.row?.direction !== direction || (this.isStamped && time - this.lastTime > NEW_MESSAGE_MS);
  }

  private fill(traffic: Traffic, drawRows: (first: Row, bytes: Uint8Array) => string): string {
    const { direction, bytes, time } = traffic;
    if (this.beginsMessage(traffic)) this.startLine();
    this.lastTime = time;
    let text = '';
    // The row that was begun, then one with a stamp of its own, then any number that share theirs.
    for (let at = 0, isFirst = true; at < bytes.length;) {
      const row = this.row ?? this.newRow(direction, time);
      const room = this.row || isFirst ? row.capacity - row.bytes.length : Infinity;
      isFirst &&= this.row !== undefined;
      const added = bytes.subarray(at, at + room);
      const all = row.bytes.length > 0 ? Buffer.concat([row.bytes, added]) : added;
      const inWholeRows = all.length - (all.length % row.capacity);
      text += drawRows(row, all);
      at += added.length;
      this.offsets[direction] += added.length;
      const rest = { ...row, offset: row.offset + inWholeRows, bytes: Uint8Array.from(all.subarray(inWholeRows)) };
      this.row = rest.bytes.length > 0 ? rest : undefined;
    }
    return text;
  }

  private newRow(direction: Direction, time: number): Row {
    const stamp = this.stamp(time);
    const capacity = [16, 8].find((count) => stamp.length + FRAME_COLUMNS + 4 * count <= this.columns()) ?? 4;
    return { direction, stamp, offset: this.offsets[direction], capacity, bytes: new Uint8Array() };
  }
}

/** Rows like this one, as many as the bytes fill. They are copies of one blank row, since strings are slow to join. */
function draw({ direction, stamp, offset, capacity }: Row, bytes: Uint8Array, look: typeof COLOURED): string {
  const head = look.stamp(stamp) + look[direction];
  const blank = `${head}00000000${look.afterOffset}${' '.repeat(4 * capacity + 1)}${look.end}`;
  const hexAt = head.length + 8 + look.afterOffset.length;
  const glyphsAt = hexAt + 3 * capacity + 1;
  const page = Buffer.allocUnsafe(Math.ceil(bytes.length / capacity) * blank.length).fill(blank, 'latin1');
  const words = new DataView(page.buffer, page.byteOffset, page.length);
  let row = 0;
  for (let at = 0; at < bytes.length; row += blank.length) {
    for (let [place, rest] = [row + head.length + 6, (offset + at) >>> 0]; rest > 0; rest >>>= 8, place -= 2)
      words.setUint16(place, DIGITS[rest & 0xff] ?? 0, true);
    for (let column = 0; column < capacity && at < bytes.length; column++) {
      const byte = bytes[at++] ?? 0;
      words.setUint32(row + hexAt + 3 * column, DIGITS[byte] ?? 0, true);
      page[row + glyphsAt + column] = GLYPHS[byte] ?? 0;
    }
  }
  const inLastRow = bytes.length % capacity;
  return page.toString('latin1', 0, inLastRow === 0 ? row : row - blank.length + glyphsAt + inLastRow);
}
