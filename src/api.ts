import type * as vscode from 'vscode';
import type { CoreApi } from './engine/api';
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
import type { ExpectOptions, ExpectResult } from './session';
import type { Termios } from './termios';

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

export interface Session extends CoreApi {
  readonly terminal: vscode.Terminal;
  /** The bytes as received. None is lost if subscribed right after `open()` resolves. */
  readonly onData: vscode.Event<Uint8Array>;
  readonly onDidChangeState: vscode.Event<SessionState>;

  /** Patterns are RE2. They see text without escape codes, where \n ends a line, and only what arrives after the call. */
  expect(patterns: string | readonly string[], options?: ExpectOptions): Promise<ExpectResult>;
  /** Rejects with the step that failed. */
  runMacro(name: string, options?: MacroOptions): Promise<void>;
  /** Offers the port to other programs. Resolves to the address at which they reach it. */
  share(address: string): Promise<string>;
  /** All shares, unless one is named. */
  stopSharing(address?: string): Promise<void>;
  /** Takes the view fields of a profile. Those not named stay. */
  setView(view: Pick<Profile, 'view' | 'encoding' | 'timestamps' | 'filter' | 'highlights' | 'frames'>): Promise<void>;
  /** Takes a profile's `log`, and replaces any log that is running. */
  startLog(log: NonNullable<Profile['log']>): Promise<void>;
  /** Everything is on disk when this resolves. */
  stopLog(): Promise<void>;
}
