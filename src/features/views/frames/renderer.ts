import { writeRow, type Frame } from '../../../record/frames/frame';
import { BATCH_CHARACTERS, phrase, RowWriter, type Phrase, type Tone } from '../../../record/frames/row-writer';
import type { Renderer } from '../../../session';
import { compilePattern, type Pattern } from '../../../text/pattern';
import type { Run } from '../../../text/row';
import type { Stamper } from '../../../text/stamps';
import { PLAIN, restyled } from '../../../text/style';
import { createHighlighter } from '../highlighter';
import { RowPainter } from '../row-painter';
import type { ViewSettings } from '../settings';

/** These are in the order of the tones. */
const COLOURS = ['32', '33', '32', '31', '1;31'];
const COLOUR_PHRASES = COLOURS.map((colour) => phrase(`\x1b[0;${colour}m`));
const NO_COLOUR = phrase('\x1b[m');
const ROW_END = phrase('\r\n');

/** The quick way to colours is to write them among the words. */
class ColouredRows extends RowWriter {
  override putIn(tone: Tone, words: Phrase): this {
    this.put(COLOUR_PHRASES[tone] ?? NO_COLOUR);
    return this.put(words).put(NO_COLOUR);
  }
}

/** A filter and highlights need a row's plain text, so this notes the colours beside it. */
class StyledRow extends RowWriter {
  runs: Run[] = [];

  override putIn(tone: Tone, words: Phrase): this {
    this.runs.push({ at: this.length, style: restyled(PLAIN, COLOURS[tone] ?? '') });
    this.put(words);
    this.runs.push({ at: this.length, style: PLAIN });
    return this;
  }
}

export class FramesRenderer implements Renderer {
  readonly isDump = true;
  readonly isGuarded = true;
  readonly showsText = false;
  readonly patience = undefined;
  private readonly rows: RowWriter;
  private readonly filter: Pattern | undefined;
  private readonly highlight;
  private readonly painter = new RowPainter(() => Infinity);

  constructor(
    { filter, highlights }: ViewSettings,
    private readonly stamp: Stamper,
  ) {
    this.filter = filter ? compilePattern(filter) : undefined;
    this.highlight = createHighlighter(highlights);
    this.rows = filter || highlights.length > 0 ? new StyledRow() : new ColouredRows();
  }

  renderFrames(frames: readonly Frame[]): string {
    const { rows } = this;
    if (rows instanceof StyledRow) return frames.map((frame) => this.paint(rows, frame)).join('');
    let text = '';
    let stamp = { text: '', phrase: phrase('') };
    for (const frame of frames) {
      const stampText = this.stamp(frame.time);
      if (stampText !== stamp.text) stamp = { text: stampText, phrase: phrase(`\x1b[2m${stampText}`) };
      writeRow(rows.put(stamp.phrase), frame);
      rows.put(ROW_END);
      if (rows.length >= BATCH_CHARACTERS) text += rows.take();
    }
    return text + rows.take();
  }

  render(): string {
    return '';
  }

  release(): string {
    return '';
  }

  startLine(): void {
    this.painter.style = undefined;
  }

  private paint(row: StyledRow, frame: Frame): string {
    const { painter } = this;
    row.runs = [];
    writeRow(row, frame);
    const text = row.take();
    if (this.filter?.test(text) === false) return '';
    const runs = this.highlight({ text, runs: row.runs });
    painter.draw({ stamp: this.stamp(frame.time), text, runs, cursor: text.length });
    painter.write('\r\n', PLAIN);
    painter.leave(false);
    return painter.take();
  }
}
