import type { SharedCut } from './shared-cut';

export type Direction = 'received' | 'sent';

export interface Traffic {
  readonly direction: Direction;
  readonly bytes: Uint8Array;
  /** When they were read, or handed to the driver, in milliseconds since the epoch. */
  readonly time: number;
}

/** This much traffic is turned into lines in one go. */
export interface Slice extends Traffic {
  /** The default is UTF-8. */
  readonly encoding?: string;
  readonly cut?: SharedCut;
}
