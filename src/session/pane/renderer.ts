import type { Traffic } from '../../text/traffic';

/** A view: turns traffic into text for the terminal. */
export interface Renderer {
  /** A dump shows every byte both ways, in text of its own, to which the pane's flags do not apply. */
  readonly isDump: boolean;
  render(traffic: Traffic): string;
  /** Whether part of a line is being kept back until its end. */
  readonly isHolding: boolean;
  /** Gives up waiting for that. */
  release(): string;
  /** Something else has taken the cursor to a new line. */
  startLine(): void;
}
