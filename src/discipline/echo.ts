import type { Termios } from '../termios/termios';
import { BS, MARK, SPACE, TAB, TAB_WIDTH, cellsToTabStop, code, isControl } from './bytes';
import { encodeUtf8 } from './host';
import type { Overlay } from './overlay';
import type { PostProcessor } from './post-processor';

/** Past this many held steps, the older half is dropped. */
const MOST_HELD_STEPS = 64 * 1024;

/**
 * Held echo is kept as steps instead of bytes, because the output flags and the column that count are those in force
 * when it reaches the screen. A step and its one-byte operand are packed into a number.
 */
const Step = {
  Processed: 0,
  Verbatim: 1,
  Caret: 2,
  RubOutCell: 3,
  RubOutFirstTab: 4,
  RubOutLaterTab: 5,
  NewRow: 6,
  BlankRow: 7,
  Placeholder: 8,
  UncountColumn: 9,
  BeginLine: 10,
  EndLine: 11,
} as const;
type Step = (typeof Step)[keyof typeof Step];

const CARET = code('^');
const stepOf = (packed: number): Step => (packed >> 8) as Step;

/** Output flags can still add to this, and a tab's width is not known until its turn. */
function leastBytesOf(step: Step): number {
  if (step >= Step.UncountColumn) return 0;
  if (step === Step.RubOutCell) return 3;
  return step === Step.Caret || step >= Step.NewRow ? 2 : 1;
}

/** Shows typing and editing: at once, or in order once output is no longer stopped. */
export class Echo {
  heldBytes = 0;
  /** The screen no longer matches the typed line, which must be drawn anew. */
  needsRepaint = false;
  /** `echoprt` has printed its `\` and owes a `/`. */
  isPrintingErased = false;
  private held: number[] | undefined;
  private skippedBytes = 0;

  constructor(
    public termios: Termios,
    private readonly processor: PostProcessor,
    private readonly overlay: Overlay | undefined,
  ) {}

  /** A typed byte, as `^X` where `echoctl` asks for that. */
  character(byte: number): void {
    if (this.termios.echoctl && isControl(byte) && byte !== TAB) this.emit(Step.Caret, byte);
    else this.plain(byte);
  }

  plain(byte: number): void {
    // Linux echoes FF past the output flags.
    this.emit(byte === MARK ? Step.Verbatim : Step.Processed, byte);
  }

  /** The range must hold neither control characters nor FF. */
  printable(bytes: Uint8Array, start: number, end: number): void {
    if (this.held) {
      for (let index = start; index < end; index++) this.plain(bytes[index] ?? 0);
      return;
    }
    this.overlay?.hideTail();
    this.processor.writePrintable(bytes, start, end);
  }

  /** Text of our own, on a row of its own. */
  message(text: string): void {
    this.emit(Step.BlankRow);
    for (const byte of encodeUtf8(text)) this.emit(Step.Verbatim, byte);
    this.newRow();
  }

  newRow(): void {
    this.emit(Step.NewRow);
  }

  /** The caret that LNEXT leaves under the cursor. */
  placeholder(): void {
    this.emit(Step.Placeholder);
  }

  rubOut(cells: number): void {
    for (let cell = 0; cell < cells; cell++) this.emit(Step.RubOutCell);
  }

  /** `cellsBefore` counts back to the previous tab of the line or, failing that, to its start. */
  rubOutTab(cellsBefore: number, isFirstTab: boolean): void {
    this.emit(isFirstTab ? Step.RubOutFirstTab : Step.RubOutLaterTab, cellsBefore % TAB_WIDTH);
  }

  uncountColumn(): void {
    this.emit(Step.UncountColumn);
  }

  beginLine(): void {
    this.emit(Step.BeginLine);
  }

  endLine(): void {
    if (this.overlay) this.emit(Step.EndLine);
  }

  hold(): void {
    this.held ??= [];
  }

  /** Shows what was held, after telling `onSkipped` how many bytes before it were dropped for lack of room. */
  release(onSkipped: (count: number) => void): void {
    const { held = [], skippedBytes } = this;
    this.held = undefined;
    this.heldBytes = this.skippedBytes = 0;
    if (skippedBytes > 0) onSkipped(skippedBytes);
    for (const packed of held) this.perform(stepOf(packed), packed & 0xff);
  }

  discardHeld(): void {
    this.held &&= [];
    this.heldBytes = this.skippedBytes = 0;
  }

  private emit(step: Step, operand = 0): void {
    const { held } = this;
    const bytes = leastBytesOf(step);
    if (!held || (bytes === 0 && held.length === 0)) {
      this.perform(step, operand);
      return;
    }
    this.heldBytes += bytes;
    if (held.push((step << 8) | operand) <= MOST_HELD_STEPS) return;
    for (const packed of held.splice(0, MOST_HELD_STEPS / 2)) {
      const lost = leastBytesOf(stepOf(packed));
      this.heldBytes -= lost;
      this.skippedBytes += lost;
    }
  }

  private perform(step: Step, operand: number): void {
    const { processor, overlay } = this;
    if (step !== Step.BeginLine) overlay?.hideTail();
    switch (step) {
      case Step.Processed:
        processor.put(operand);
        break;
      case Step.Verbatim:
        processor.putVerbatim(operand);
        break;
      case Step.Caret:
        processor.putVerbatim(CARET);
        processor.putVerbatim(operand ^ 0x40);
        break;
      case Step.RubOutCell:
        if (overlay?.reachesMargin) this.needsRepaint = true;
        else for (const byte of [BS, SPACE, BS]) processor.put(byte);
        break;
      case Step.RubOutFirstTab:
        this.backOverTab(operand + processor.lineStartColumn);
        break;
      case Step.RubOutLaterTab:
        this.backOverTab(operand);
        break;
      case Step.NewRow:
        processor.newRow();
        break;
      case Step.BlankRow:
        if (!overlay?.isOnBlankRow) processor.newRow();
        break;
      case Step.Placeholder:
        if (!overlay?.isInLastCell) for (const byte of [CARET, BS]) processor.put(byte);
        break;
      case Step.UncountColumn:
        processor.uncountColumn();
        break;
      case Step.BeginLine:
        if (this.termios.icanon) overlay?.begin();
        processor.lineStartColumn = processor.column;
        break;
      case Step.EndLine:
        overlay?.end();
        break;
    }
  }

  private backOverTab(tabColumn: number): void {
    // The counted column is wrong after a coloured or wide prompt, and a repaint does not depend on it.
    if (this.overlay?.isShown) this.needsRepaint = true;
    else for (let cells = cellsToTabStop(tabColumn); cells > 0; cells--) this.processor.backspace();
  }
}
