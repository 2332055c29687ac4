import type { Frame } from '../record';
import type { Slice } from '../text/traffic';

/** A view: turns traffic into text for the terminal. */
export interface Renderer {
  /** A dump shows every byte both ways, in text of its own, to which the pane's flags do not apply. */
  readonly isDump: boolean;
  /** It shows the device's text as text, and not its control bytes or a dump. */
  readonly showsText: boolean;
  /** Its text has only whole escape sequences, and is rid of what noise does. */
  readonly isGuarded?: boolean;
  /** Whether the line that ended last was left out, as by a filter. */
  readonly hidLastLine?: boolean;
  render(slice: Slice): string;
  /** Present in the frames view, which is given these in place of traffic. */
  renderFrames?(frames: readonly Frame[]): string;
  /** While something is kept back until its end: how many milliseconds of quiet that is worth. */
  readonly patience: number | undefined;
  /** Gives up waiting for that. */
  release(): string;
  /** The pane is about to echo keys onto the row. */
  noteEcho?(): void;
  /** Something else has taken the cursor to a new line. */
  startLine(): void;
}
