import type { LineDiscipline } from '../discipline';
import type { Frame } from '../record';
import { printable } from '../text/printable';
import { withoutEscapes } from '../text/sequences';
import type { Slice } from '../text/traffic';
import type { Renderer } from './renderer';
import type { Screen } from './screen';

const SHORTEST_SHORTCUT = 1024;
const LETTER_M = 0x6d;
const LONGEST_COLOUR = 64;
const COLOURS_AT_END = /(?:\x1b\[[\d;:]*m)+$/;

/** Draws the device's text and our own on the screen, in the way that the pane's termios flags allow. */
export class PaneWriter {
  /** Without one, bytes go to the screen as they came. */
  renderer: Renderer | undefined;
  private atLineStart = true;
  /** Since the last received text was shown. */
  private hasEchoed = false;

  constructor(
    private readonly discipline: LineDiscipline,
    private readonly screen: Screen,
  ) {}

  useRenderer(renderer: Renderer | undefined): void {
    this.endLine();
    this.renderer = renderer;
  }

  /** The discipline's way out: echo, and output that it has processed. */
  toScreen(bytes: Uint8Array): void {
    // A colour moves no cursor.
    const tail = String.fromCharCode(...bytes.subarray(bytes.at(-1) === LETTER_M ? -LONGEST_COLOUR : -1)).replace(
      COLOURS_AT_END,
      '',
    );
    if (tail !== '') this.atLineStart = tail.endsWith('\n');
    this.screen.write(bytes);
  }

  /** What came before the keys is shown before them. */
  prepareForEcho(): void {
    if (this.renderer?.patience !== undefined) this.writeRendered(this.renderer.release());
    this.renderer?.noteEcho?.();
    this.hasEchoed = true;
  }

  /** Echo has ended a line. */
  lineWasEchoed(): void {
    if (this.atLineStart) this.renderer?.startLine();
  }

  clear(): void {
    this.renderer?.startLine();
    this.screen.cut();
    this.writeOwn('\x1b[H\x1b[2J\x1b[3J');
    this.atLineStart = true;
  }

  showText(slice: Slice): void {
    if (this.renderer) this.writeRendered(this.renderer.render(slice));
    else this.discipline.output(slice.bytes);
    this.hasEchoed = false;
  }

  /** Shows what the view has kept back until the end of its line. */
  showHeldText(): void {
    this.writeRendered(this.renderer?.release() ?? '');
  }

  showFrames(frames: readonly Frame[]): void {
    const text = this.renderer?.renderFrames?.(frames) ?? '';
    // Keys that were echoed.
    if (text !== '' && !this.atLineStart && !this.discipline.termios.icanon) this.writeOwn('\r\n');
    this.writeRendered(text);
  }

  showFault(label: string): void {
    if (this.renderer?.isDump) return this.showNotice(label);
    this.writeRendered(`${this.renderer?.release() ?? ''}\x1b[7m<${label}>\x1b[27m`);
  }

  /** The same way as their line, so that they keep their place while output is held. */
  showRows(rows: readonly string[]): void {
    const { renderer } = this;
    if (rows.length === 0 || renderer?.isDump || renderer?.hidLastLine) return;
    const { opost, ocrnl, icanon } = this.discipline.termios;
    const home = opost && ocrnl ? '\x1b[G' : '\r';
    // A line that is being edited is drawn again by the discipline.
    if (this.hasEchoed && !icanon && !this.atLineStart) this.writeRendered('\n');
    renderer?.startLine();
    this.writeRendered(`${rows.map((row) => `${home}\x1b[2m${printable(row)}\x1b[22m\n`).join('')}${home}`);
    this.atLineStart ||= !this.discipline.outputHeld;
  }

  showNotice(text: string): void {
    this.endLine();
    this.writeOwn(`\x1b[0;36m[${printable(text)}]\x1b[0m\r\n`);
  }

  /** These flags would damage or discard text of our own: OLCUC, for one, turns a colour into "delete lines". */
  private get bypassesDiscipline(): boolean {
    const { opost, olcuc, ocrnl, flusho } = this.discipline.termios;
    return flusho || (opost && (olcuc || ocrnl));
  }

  /** Text is the device's, and the pane's flags apply to it. A hex dump shows every byte whatever they say. */
  private writeRendered(text: string): void {
    const rest = this.sendWholeLines(text);
    if (this.renderer?.isDump) return this.writeOwn(rest);
    const { opost, olcuc } = this.discipline.termios;
    this.discipline.output(Buffer.from(opost && olcuc ? withoutEscapes(rest.replaceAll('\x1b[G', '\r')) : rest));
  }

  /**
   * A shortcut for floods, past the discipline and the guard, where they would do no more than put CR before LF.
   * Returns the rest: the last line ending, by which the discipline finds its column again, and what follows it.
   */
  private sendWholeLines(text: string): string {
    if (text.length < SHORTEST_SHORTCUT || !this.renderer?.isGuarded) return text;
    const { icanon, echo, opost, onlcr, onocr, tabdly } = this.discipline.termios;
    const isSimple = !icanon && !echo && !(opost && (onocr || tabdly === 3)) && !this.bypassesDiscipline;
    // The guard must count a device's status requests. A dump has none, and no bare LF.
    const { isDump } = this.renderer;
    if (!isSimple || this.discipline.outputHeld || (!isDump && text.includes('5n'))) return text;
    const end = Math.max(0, text.lastIndexOf('\n') - 1);
    if (end === 0) return text;
    const cut = text[end] === '\r' ? end : end + 1;
    const lines = text.slice(0, cut);
    this.screen.send(!isDump && opost && onlcr && hasBareNewline(lines) ? lines.replaceAll('\n', '\r\n') : lines);
    return text.slice(cut);
  }

  /** Through the discipline where possible, since that redraws a half-typed line. */
  private writeOwn(text: string): void {
    if (this.bypassesDiscipline || this.discipline.outputHeld) this.toScreen(Buffer.from(text));
    else this.discipline.output(Buffer.from(text));
  }

  private endLine(): void {
    while (this.renderer?.patience !== undefined) this.writeRendered(this.renderer.release());
    this.renderer?.startLine();
    this.screen.cut();
    if (!this.atLineStart) this.writeOwn('\r\n');
  }
}

function hasBareNewline(text: string): boolean {
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) if (text[at - 1] !== '\r') return true;
  return false;
}
