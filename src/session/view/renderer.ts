export type Direction = 'received' | 'sent';

export interface Traffic {
  readonly direction: Direction;
  readonly bytes: Uint8Array;
  /** Milliseconds since the epoch. */
  readonly time: number;
}

/** Turns traffic into text for the terminal. */
export interface Renderer {
  render(traffic: Traffic): string;
  /** Whether part of a line is being kept back until its end. */
  readonly isHolding: boolean;
  /** Gives up waiting for that. */
  release(): string;
  /** Something else has taken the cursor to a new line. */
  startLine(): void;
}
