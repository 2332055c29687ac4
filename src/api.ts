import type * as vscode from 'vscode';
import type baud from './features/baud/fields';
import type crash from './features/crash/fields';
import type flashing from './features/flashing/fields';
import type log from './features/log/fields';
import type macros from './features/macros/fields';
import type { MacroOptions } from './features/macros/run';
import type plot from './features/plot/fields';
import type sharing from './features/sharing/fields';
import type transfer from './features/transfer/fields';
import type views from './features/views/fields';
import type { OutputLines, PortInfo } from './ports';
import type { Written } from './profiles/part';
import type { CoreFields } from './profiles/schema';
import type { ApplyOptions, ApplyResult, LineStatus, SessionState, WaitOptions } from './session';
import type { ExpectOptions, ExpectResult, FileSendOptions, LineStep, ResetPreset } from './session';
import type { FlowAction, FlushQueue, Layer, Termios } from './termios';

export type {
  ApplyOptions,
  ApplyResult,
  ExpectOptions,
  ExpectResult,
  LineStatus,
  OutputLines,
  PortInfo,
  Termios,
  WaitOptions,
};

type Fields = CoreFields &
  Written<typeof baud> &
  Written<typeof crash> &
  Written<typeof flashing> &
  Written<typeof log> &
  Written<typeof plot> &
  Written<typeof macros> &
  Written<typeof sharing> &
  Written<typeof transfer> &
  Written<typeof views>;

/** As written in settings. */
export type Profile = Fields & { name?: string; linux?: Fields; osx?: Fields; windows?: Fields };

/** What `activate()` returns. docs/api.md explains it. */
export interface SerialTtyApi {
  /** Those that are not closed. */
  readonly sessions: readonly Session[];
  listPorts(): Promise<PortInfo[]>;
  /** Takes a profile or its name. Rejects with the message a user would see. */
  open(profile: string | Profile): Promise<Session>;
}

export interface Session {
  readonly name: string;
  readonly state: SessionState;
  readonly terminal: vscode.Terminal;
  /** The bytes as received. None is lost if subscribed right after `open()` resolves. */
  readonly onData: vscode.Event<Uint8Array>;
  readonly onDidChangeState: vscode.Event<SessionState>;

  /** As is, to the port; a string as UTF-8. Resolves when the driver has taken it. */
  write(data: string | Uint8Array, options?: { signal?: AbortSignal }): Promise<void>;
  /** Patterns are RE2. They see text without escape codes, where \n ends a line, and only what arrives after the call. */
  expect(patterns: string | readonly string[], options?: ExpectOptions): Promise<ExpectResult>;
  /** Rejects with the step that failed. */
  runMacro(name: string, options?: MacroOptions): Promise<void>;
  getAttributes(layer: Layer): Promise<Termios>;
  /** Takes stty words. Rejects if none of them holds. */
  setAttributes(layer: Layer, words: string, options?: ApplyOptions): Promise<ApplyResult>;

  drain(options?: WaitOptions): Promise<void>;
  flush(queue: FlushQueue, layer?: Layer): Promise<void>;
  flow(action: FlowAction, layer?: Layer): Promise<void>;
  sendBreak(milliseconds?: number, options?: WaitOptions): Promise<void>;
  /** Lines named together move together. */
  setLines(lines: OutputLines): Promise<void>;
  toggleLines(lines: readonly (keyof OutputLines)[]): Promise<void>;
  pulseLines(lines: readonly (keyof OutputLines)[], milliseconds?: number): Promise<void>;
  hangUp(milliseconds?: number): Promise<void>;
  /** Offers the port to other programs. Resolves to the address at which they reach it. */
  share(address: string): Promise<string>;
  /** All shares, unless one is named. */
  stopSharing(address?: string): Promise<void>;
  /** Without an argument, the profile's `reset`. */
  resetBoard(reset?: ResetPreset | readonly LineStep[], options?: { signal?: AbortSignal }): Promise<void>;
  getStatus(): Promise<LineStatus & { readonly receivedBytes: number; readonly sentBytes: number }>;

  /** Streams a file as it is, and resolves when its last byte has left. */
  sendFile(path: string, options?: FileSendOptions): Promise<void>;
  /** Takes the view fields of a profile. Those not named stay. */
  setView(view: Pick<Profile, 'view' | 'encoding' | 'timestamps' | 'filter' | 'highlights' | 'frames'>): Promise<void>;
  /** Takes a profile's `log`, and replaces any log that is running. */
  startLog(log: NonNullable<Profile['log']>): Promise<void>;
  /** Everything is on disk when this resolves. */
  stopLog(): Promise<void>;

  /** The lock is free when this resolves. */
  release(): Promise<void>;
  resume(): Promise<void>;
  /** Closes the port, the log and the pane. */
  close(): Promise<void>;
}
