import type { FramesSetting } from '../../record/frames/setting';
import type { Timestamps } from '../../text/stamps';

export const VIEWS = ['text', 'controls', 'hex', 'frames'] as const;

/** In the order of their escape codes, from 31 on. */
export const COLORS = ['red', 'green', 'yellow', 'blue', 'magenta', 'cyan'] as const;

export interface Highlight {
  readonly pattern: string;
  readonly color: (typeof COLORS)[number];
}

export interface ViewSettings {
  readonly view: (typeof VIEWS)[number];
  readonly encoding: string;
  readonly timestamps: Timestamps;
  /** Only lines that match are shown. Empty shows all. */
  readonly filter: string;
  readonly highlights: readonly Highlight[];
  readonly frames?: FramesSetting;
}

export const DEFAULT_VIEW: ViewSettings = {
  view: 'text',
  encoding: 'utf8',
  timestamps: 'none',
  filter: '',
  highlights: [],
};

/** This is longer than the 16 ms for which an FTDI chip keeps bytes back. */
export const USUAL_FRAMES: FramesSetting = { gap: 20 };

export const framesOf = ({ view, frames = USUAL_FRAMES }: ViewSettings): FramesSetting | undefined =>
  view === 'frames' ? frames : undefined;

/** A frame always has its time. */
export const stampsOf = ({ view, timestamps }: ViewSettings): Timestamps =>
  view === 'frames' && timestamps === 'none' ? 'clock' : timestamps;
