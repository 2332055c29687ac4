export type SignalName = 'SIGINT' | 'SIGQUIT' | 'SIGTSTP';

/**
 * Where results go. A sink may keep the array it is given, and may call back into the discipline.
 * Bytes that need no processing arrive in the very array that was passed to `input` or `output`.
 */
export interface Sinks {
  /** Echo and processed output. */
  screen(bytes: Uint8Array): void;
  /** The result of one read(2). Empty means end of file. */
  deliver(bytes: Uint8Array): void;
  signal(name: SignalName): void;
}

export interface Clock {
  /** Returns a function that cancels the call. */
  after(milliseconds: number, callback: () => void): () => void;
}

/** The part of AbortSignal that a wait needs, since this folder has neither Node's types nor the DOM's. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** With none of these, the discipline behaves as Linux does. */
export interface DisciplineOptions {
  clock?: Clock;
  /** Under `iutf8`, erasing takes a character with its combining marks, and clears as many cells as it fills. */
  wideErase?: boolean;
  /** The DISCARD character toggles `flusho`, and `flusho` drops output. */
  discard?: boolean;
  /** What does not fit in the line is not echoed, and rings the bell under `imaxbel`. */
  bell?: boolean;
  /** In canonical mode Up and Down recall earlier lines, and other escape keys are dropped. */
  history?: boolean;
  /** In canonical mode Left, Right, Home, End, Delete and word moves edit inside the line. Needs `redraw` to show it. */
  cursorKeys?: boolean;
  /** A half-typed line moves out of the way of output, and can be erased across a wrap. Needs `resize`. */
  redraw?: boolean;
  /** The line that the STATUS character prints. */
  status?: () => string;
  /** Called after a line has been delivered without the bytes that `bell` turned away. */
  onLineCut?: (refusedBytes: number) => void;
  /** Called when `outputHeld` or `termios` has changed. */
  onChange?: () => void;
}

export const PANE_OPTIONS = Object.freeze({
  wideErase: true,
  discard: true,
  bell: true,
  history: true,
  cursorKeys: true,
  redraw: true,
}) satisfies DisciplineOptions;
