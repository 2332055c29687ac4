import { createControlsDecoder } from './controls';
import { createDecoder } from '../../text/encoding';
import { createHighlighter } from './highlighter';
import { compilePattern, type Pattern } from '../../text/pattern';
import type { Renderer } from '../../session';
import type { Traffic } from '../../text/traffic';
import { dim, withoutEscapes } from '../../text/sequences';
import type { ViewSettings } from './settings';

const LONGEST_LINE = 4096;

/** Text, a line at a time: timestamps, the filter and highlights. */
export class TextRenderer implements Renderer {
  readonly isDump = false;
  private readonly decode: (bytes: Uint8Array) => string;
  private readonly filter: Pattern | undefined;
  private readonly highlight: (line: string, from: number) => string;
  /** Patterns need the whole line. Without any, nothing is kept back. */
  private readonly waitsForLines: boolean;
  private line = '';
  private lineTime: number | undefined;
  /** How much of `line` has been shown. Undefined until it is known to pass the filter. */
  private shown: number | undefined;
  /** Whether the line that a CR has just ended is on the screen, and so needs the LF that may follow. */
  private afterReturn: 'shown' | 'hidden' | undefined;

  constructor(
    settings: ViewSettings,
    private readonly stamp: (time: number) => string,
  ) {
    this.decode = (settings.view === 'controls' ? createControlsDecoder : createDecoder)(settings.encoding);
    this.filter = settings.filter ? compilePattern(settings.filter) : undefined;
    this.highlight = createHighlighter(settings.highlights);
    this.waitsForLines = this.filter !== undefined || settings.highlights.length > 0;
  }

  get isHolding(): boolean {
    return this.line.length > (this.shown ?? 0);
  }

  render({ direction, bytes, time }: Traffic): string {
    if (direction === 'sent') return '';
    const decoded = this.decode(bytes);
    // The first byte of a character that is not complete yet.
    if (decoded === '') this.lineTime ??= time;
    let text = '';
    for (const part of decoded.split(/([\r\n])/)) {
      if (part === '\r' || part === '\n') text += this.endLine(part, time);
      else if (part !== '') text += this.extendLine(part, time);
    }
    return text;
  }

  release(): string {
    if (this.shown === undefined && this.filter?.test(withoutEscapes(this.line)) === false) return '';
    // A hidden line may have been the one that ended a colour.
    const head = this.shown === undefined ? (this.filter ? '\x1b[0m' : '') + dim(this.stamp(this.lineTime ?? 0)) : '';
    const text = head + this.highlight(this.line, this.shown ?? 0);
    this.shown = this.line.length;
    return text;
  }

  startLine(): void {
    [this.line, this.lineTime, this.shown, this.afterReturn] = ['', undefined, undefined, undefined];
  }

  private extendLine(part: string, time: number): string {
    this.lineTime ??= time;
    this.line += part;
    const isLong = this.line.length >= LONGEST_LINE;
    const text = this.waitsForLines && !isLong ? '' : this.release();
    if (isLong) [this.line, this.shown] = ['', this.shown === undefined ? undefined : 0];
    return text;
  }

  /** A CR ends a line too: what follows overwrites it, timestamp and all. */
  private endLine(ending: '\r' | '\n', time: number): string {
    let [text, fate] = ['', this.afterReturn];
    if (this.lineTime !== undefined || (ending === '\n' && fate === undefined)) {
      this.lineTime ??= time;
      text = this.release();
      fate = this.shown === undefined ? 'hidden' : 'shown';
    }
    // A hidden line must not leave the next to overwrite a shown one.
    const isOnScreen = fate === 'shown' || this.afterReturn === 'shown';
    this.startLine();
    if (ending === '\n') return isOnScreen ? `${text}\n` : '';
    this.afterReturn = isOnScreen ? 'shown' : fate;
    return `${text}\r`;
  }
}
