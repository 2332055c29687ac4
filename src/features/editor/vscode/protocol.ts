import type { FieldName, FlowAction, FlushQueue, Layer, LineEnding, Termios, When } from '../../../termios';

// Everything that passes between the host and the editor's page. The host checks each message that it receives.

export type OutputLine = 'dtr' | 'rts';
export type LineName = OutputLine | 'cts' | 'dsr' | 'dcd' | 'ri';

export interface PortView {
  readonly termios: Termios;
  readonly lines?: Readonly<Record<LineName, boolean>>;
  readonly errors?: Readonly<Record<'frame' | 'parity' | 'overrun' | 'break', number>>;
  readonly unsentBytes: number;
  readonly sendingHeld: boolean;
  /** What the port cannot do, each with the reason. */
  readonly unable: {
    readonly lines?: string;
    readonly break?: string;
    readonly errorCounts?: string;
    readonly fields: Readonly<Partial<Record<FieldName, string>>>;
  };
}

export interface SessionView {
  readonly id: number;
  readonly name: string;
  readonly address: string;
  readonly state: 'connected' | 'waiting' | 'released' | 'closed';
  /** The port's settings or the state, in the status bar's words. */
  readonly condition: string;
  /** Absent unless connected. */
  readonly port?: PortView;
  readonly pane: Termios;
  readonly lineEnding: LineEnding | 'unset';
  readonly counts: { readonly received: number; readonly sent: number };
  readonly waits: readonly { readonly id: number; readonly what: string; readonly bytesLeft: number }[];
  readonly canUndo: boolean;
  readonly outcome?: Outcome;
}

/** Changes as stty words. */
export interface Edits {
  readonly port: string;
  readonly pane: string;
  readonly lineEnding?: LineEnding | 'unset';
}

/** How the last request ended. It is part of the snapshot, so that a page that was hidden meanwhile learns of it. */
export interface Outcome {
  readonly serial: number;
  readonly severity: 'info' | 'warning' | 'error';
  readonly text: string;
  /** The edits that the layers have answered, and that are therefore no longer staged. */
  readonly settled?: Edits;
  readonly refusals: readonly {
    readonly layer: Layer;
    readonly field: FieldName;
    readonly asked: string;
    readonly actual: string;
  }[];
}

export type LineRequest =
  | { readonly action: 'toggle' | 'pulse'; readonly lines: readonly OutputLine[]; readonly milliseconds: number }
  | { readonly action: 'break'; readonly milliseconds: number }
  | { readonly action: 'drain' | 'hangUp' }
  | { readonly action: 'flush'; readonly queue: FlushQueue }
  | { readonly action: 'flow'; readonly flow: FlowAction };

export const PAGE_COMMANDS = ['openPort', 'openProfile', 'openDemo', 'saveProfile', 'resumePort'] as const;
export const COPY_FORMATS = ['stty', 'c', 'pyserial'] as const;

export type SessionRequest =
  | { readonly type: 'apply'; readonly edits: Edits; readonly when: When; readonly soft: boolean }
  | { readonly type: 'undo' | 'restore'; readonly when: When }
  | { readonly type: 'endWait'; readonly wait: number; readonly how: 'cancel' | 'force' }
  | { readonly type: 'line'; readonly request: LineRequest }
  | {
      readonly type: 'copy';
      readonly layer: Layer;
      readonly format: (typeof COPY_FORMATS)[number];
      readonly staged: string;
    };

export type EditorMessage =
  | { readonly type: 'ready' }
  | { readonly type: 'command'; readonly command: (typeof PAGE_COMMANDS)[number] }
  | { readonly type: 'session'; readonly session: number; readonly request: SessionRequest };

export interface EditorSnapshot {
  readonly session: SessionView | undefined;
  /** Staged edits of any other session can be forgotten. */
  readonly sessionIds: readonly number[];
}
