export const VIEWS = ['text', 'controls', 'hex'] as const;
export type View = (typeof VIEWS)[number];

export const TIMESTAMPS = ['none', 'clock', 'elapsed', 'delta', 'iso'] as const;
export type Timestamps = (typeof TIMESTAMPS)[number];

/** In the order of their escape codes, from 31 on. */
export const COLORS = ['red', 'green', 'yellow', 'blue', 'magenta', 'cyan'] as const;

export interface Highlight {
  readonly pattern: string;
  readonly color: (typeof COLORS)[number];
}

export interface ViewSettings {
  readonly view: View;
  readonly encoding: string;
  readonly timestamps: Timestamps;
  /** Only lines that match are shown. Empty shows all. */
  readonly filter: string;
  readonly highlights: readonly Highlight[];
}

export const DEFAULT_VIEW: ViewSettings = {
  view: 'text',
  encoding: 'utf8',
  timestamps: 'none',
  filter: '',
  highlights: [],
};
