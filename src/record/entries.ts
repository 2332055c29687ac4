import type { OutputLines } from '../ports';
import type { Direction, Traffic } from '../text/traffic';
import type { FramesSetting } from './frames/setting';

/** A `script` is a macro or a program that the person started. A `reflex` is whatever we do unasked. */
export const ROLES = ['person', 'script', 'reflex', 'agent', 'client', 'task'] as const;
export type Role = (typeof ROLES)[number];

/** Any lease that takes what is received counts as a `transfer`. A `client` is a share's, while it has the line. */
export const STREAMS = ['console', 'transfer', 'client'] as const;

interface Placed {
  readonly sequence: number;
  /** It is in milliseconds since the epoch, by a monotonic clock that is tied to the wall clock. */
  readonly time: number;
}

export interface Data extends Placed, Traffic {
  readonly kind: 'data';
  readonly whose: (typeof STREAMS)[number];
  /** Only sent bytes have one. */
  readonly sender: Role | undefined;
  /** A transfer has received these bytes and not consumed them, so they are in the record for the second time. */
  readonly isHandedBack: boolean;
}

/** No line and no frame goes on across a boundary. */
export interface Boundary extends Placed {
  readonly kind: 'boundary';
  /** `gone` is in no record. It stands for what a reader of the past has asked for, and is no longer kept. */
  readonly cause: 'connected' | 'lost' | 'released' | 'closed' | 'missing' | 'transfer' | 'gone';
  /** What a log says in this place, if anything. */
  readonly text?: string;
  /** With `gone`, which bytes are meant. */
  readonly direction?: Direction;
}

/** What a Reading must know to make sense of the bytes. */
export interface Conditions {
  readonly encoding: string;
  readonly frames: FramesSetting | undefined;
  readonly characterMs: number;
  /** The bytes really take that long, as those of a pty or a socket do not. */
  readonly isRealWire: boolean;
  /** The port has `parmrk` set. */
  readonly marksErrors: boolean;
}

export const FIRST_CONDITIONS: Conditions = {
  encoding: 'utf8',
  frames: undefined,
  characterMs: 0,
  isRealWire: false,
  marksErrors: false,
};

export interface Change extends Placed {
  readonly kind: 'change';
  /** These are always whole, so that a reader can begin at any change that has them. */
  readonly conditions?: Conditions;
  /** The speed and the frame, as in `9600 8N1`. */
  readonly port?: string;
  readonly lines?: OutputLines;
  readonly isBreaking?: boolean;
}

export interface Note extends Placed {
  readonly kind: 'note';
  readonly text: string;
}

export type Entry = Data | Boundary | Change | Note;

/** The record gives each entry its kind and its place. */
export type Unplaced<Kind extends Entry> = Omit<Kind, keyof Placed | 'kind'>;

/** Each byte that the port has received passes this test once. */
export const isFromWire = (entry: Entry): entry is Data =>
  entry.kind === 'data' && entry.direction === 'received' && !entry.isHandedBack;

/** What the device says to its user, or to a client. */
export const isDeviceOutput = (entry: Entry): entry is Data =>
  entry.kind === 'data' && entry.direction === 'received' && entry.whose !== 'transfer';
