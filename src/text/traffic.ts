export type Direction = 'received' | 'sent';

export interface Traffic {
  readonly direction: Direction;
  readonly bytes: Uint8Array;
  /** When they were read, or handed to the driver: milliseconds since the epoch. */
  readonly time: number;
}

/** A place in what was received where bytes may be missing. */
export interface Gap {
  readonly text: string;
  readonly time: number;
}
