import type { Renderer } from '../../session';
import { SOFT_RESET } from '../../text/escape-guard';
import { Lines, type ControlKind, type TextLine } from '../../text/lines';
import { compilePattern, type Pattern } from '../../text/pattern';
import { columnAfter, type Run } from '../../text/row';
import type { Stamper } from '../../text/stamps';
import type { Slice } from '../../text/traffic';
import { createHighlighter } from './highlighter';
import { NOTHING, RowPainter } from './row-painter';
import type { ViewSettings } from './settings';

/** How long a quiet line is kept back: for its end, so that patterns see it whole, and for the end of a sequence. */
const PATIENCE_MS = { line: 30, sequence: 300 };
const ASKS_FOR_CURSOR = /^\x1b\[\??6n$/;
const RESETS_STYLE = [SOFT_RESET, '\x1bc', '\x1b8', '\x1b[u'];
/** Queries, links and character sets must keep their place in the text. A bell or a NUL need not. */
const HAS_PLACE = /^[\x0e\x0f\x1b\x80-\x9f]/;
/** Each costs a look at the whole line. */
const MOST_DRAWS_FOR_CONTROLS = 16;
const MOST_HELD_MOVES = 8;

export interface TextSource {
  readonly decode: (bytes: Uint8Array) => string;
  readonly stamp: Stamper;
  readonly columns: () => number;
  readonly expectsNoise: boolean;
}

/** Lines with timestamps, the filter and highlights. A line that the device edits is drawn again. */
export class TextRenderer implements Renderer {
  readonly isDump = false;
  readonly isGuarded = true;
  readonly showsText: boolean;
  hidLastLine = false;
  private readonly lines: Lines;
  private readonly painter: RowPainter;
  private readonly filter: Pattern | undefined;
  private readonly highlight: (line: TextLine) => readonly Run[];
  private readonly waitsForLines: boolean;
  /** With highlights alone every character keeps its place, so edits pass as they are and a full screen stays whole. */
  private readonly passesEdits: boolean;
  private isStale = false;
  /** The row was reached by a move, or has echo on it, so the line need not begin at its left. */
  private hasMoved = false;
  /** The row shows a line that CR ended. One that is hidden must not erase it. */
  private showsEarlierLine = false;
  /** For the further parts of a very long line: whether its first was shown. */
  private firstPart: 'shown' | 'hidden' | undefined;
  /** Under a filter, the moves that were left out since the cursor left the line. */
  private heldMoves: string[] = [];
  private drawsForControls = 0;
  private isMuted = false;

  constructor(
    { view, filter, highlights, timestamps }: ViewSettings,
    private readonly source: TextSource,
  ) {
    const reader = {
      finished: (line: TextLine) => this.finish(line),
      control: (text: string, kind: ControlKind) => this.pass(text, kind),
    };
    this.lines = new Lines(source.decode, reader, source.expectsNoise);
    this.showsText = view === 'text';
    this.painter = new RowPainter(source.columns);
    this.filter = filter ? compilePattern(filter) : undefined;
    this.highlight = createHighlighter(highlights);
    this.waitsForLines = this.filter !== undefined || highlights.length > 0;
    this.passesEdits = !filter && timestamps === 'none';
  }

  get patience(): number | undefined {
    if (this.isStale) return PATIENCE_MS.line;
    return this.lines.isUnsettled ? PATIENCE_MS.sequence : undefined;
  }

  render({ direction, bytes, time, cut }: Slice): string {
    if (direction === 'sent') return '';
    this.drawsForControls = 0;
    this.lines.columns = this.source.columns();
    this.lines.add(bytes, time, cut);
    const { text, cursor } = this.lines.current;
    this.isStale = text !== '' || cursor > 0 || this.painter.drawn !== NOTHING;
    if (!this.waitsForLines || !this.isStale) this.drawCurrent();
    return this.painter.take();
  }

  release(): string {
    if (!this.isStale) this.lines.settle();
    this.drawCurrent();
    return this.painter.take();
  }

  noteEcho(): void {
    this.hasMoved = true;
  }

  startLine(): void {
    this.isMuted = true;
    this.lines.cut();
    this.isMuted = this.isStale = false;
    this.leaveRow();
    this.painter.style = undefined;
    this.firstPart = undefined;
  }

  private drawCurrent(): void {
    this.isStale = false;
    const line = this.lines.current;
    if (!this.lines.isAway && !(this.passesEdits && line.isEdited)) this.draw(line);
    // For what the pane echoes.
    this.painter.write('', this.lines.style);
  }

  /** Returns whether it passes the filter. */
  private draw(line: TextLine): boolean {
    const { text, time, ending } = line;
    const firstPart = line.isContinued ? this.firstPart : undefined;
    const isShown = firstPart ? firstPart === 'shown' : (this.filter?.test(text) ?? true);
    if (isShown) {
      const isStamped = !firstPart && (text !== '' || ending !== undefined);
      const stamp = isStamped ? this.source.stamp(time, ending === undefined) : '';
      const picture = { stamp, text, runs: this.highlight(line), cursor: ending ? text.length : line.cursor };
      this.painter.draw(picture, !(this.passesEdits && this.hasMoved));
      this.showsEarlierLine = ending === 'cr';
    } else if (!this.showsEarlierLine) this.painter.draw(NOTHING);
    return isShown;
  }

  private finish(line: TextLine): void {
    const { ending } = line;
    if (this.isMuted || (ending === 'cr' && !this.filter)) return;
    let isShown = true;
    if (this.passesEdits && line.isEdited) this.retouch(line);
    else if (this.filter || ending !== 'move') isShown = this.draw(line);
    if (ending === 'cr') return;

    this.hidLastLine = !isShown;
    this.firstPart = ending === 'length' ? (isShown ? 'shown' : 'hidden') : undefined;
    if (isShown || this.showsEarlierLine) this.painter.write(this.endOf(line), this.lines.style);
    this.leaveRow(ending === 'length');
    this.hasMoved = ending === 'move';
  }

  private endOf({ ending, cursor }: TextLine): string {
    // The device had the cursor at the left, where we may not.
    if (ending === 'lf' && cursor === 0 && !this.passesEdits) return '\x1b[G\n';
    if (ending === 'lf') return '\n';
    return ending === 'crlf' || (this.filter && ending === 'move') ? '\r\n' : '';
  }

  private leaveRow(goesOn = false): void {
    this.painter.leave(goesOn);
    this.drawsForControls = 0;
    this.showsEarlierLine = this.hasMoved = false;
  }

  private retouch(line: TextLine): void {
    if (this.hasMoved || line.ending === 'move' || line.ending === 'length') return;
    const runs = columnAfter(line.text) < this.source.columns() ? this.highlight(line) : line.runs;
    if (runs !== line.runs) this.painter.retouch({ ...line, stamp: '', runs });
  }

  private pass(source: string, kind: ControlKind): void {
    const { painter, lines } = this;
    if (kind === 'edit' && !this.passesEdits) {
      // A device that sends LF first needs its CR.
      if (source === '\r' && painter.drawn === NOTHING && lines.current.text === '') painter.write(source, lines.style);
      return;
    }
    // It would act on other lines than the device means.
    if (kind === 'move' && this.filter) {
      this.heldMoves = [...(lines.isAway ? this.heldMoves.slice(1 - MOST_HELD_MOVES) : []), source];
      return;
    }

    if (this.mustDrawBefore(source, kind)) this.drawCurrent();
    if (kind === 'move' && lines.isReturned && !lines.isAway && !this.passesEdits) {
      painter.write('\r', lines.style);
      if (painter.drawn !== NOTHING) painter.drawn = { ...painter.drawn, cursor: 0 };
    }
    if (source === '\r' && lines.isEdited && !lines.isAway) this.retouch(lines.current);
    const findsMargin = this.filter && lines.isAway && ASKS_FOR_CURSOR.test(source);
    painter.write(findsMargin ? `\x1b7${this.heldMoves.join('')}${source}\x1b8` : source, lines.style);
    if (kind === 'edit') painter.drawn = NOTHING;
    if (kind === 'move') this.hasMoved ||= lines.isAway || !source.endsWith('K');
    if (RESETS_STYLE.includes(source)) painter.style = undefined;
  }

  private mustDrawBefore(source: string, kind: ControlKind): boolean {
    if (kind === 'edit') return this.painter.drawn !== NOTHING || !this.lines.isEdited;
    if (kind === 'move' && !/[7Ks]$/.test(source)) return !this.lines.isAway;
    return HAS_PLACE.test(source) && this.drawsForControls++ < MOST_DRAWS_FOR_CONTROLS;
  }
}
