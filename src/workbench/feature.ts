import type * as vscode from 'vscode';
import type { Engine } from '../engine';
import type { ControlEntry } from './side-bar/controls';
import type { ProfileStore } from '../engine/profile-store';
import type { Attachment } from './terminals/attachment';
import type { SessionTerminal } from './terminals/session-terminal';
import type { Terminals } from './terminals/terminals';
import type { Tree } from './ui/tree';

export interface CommandEntry {
  readonly title: string;
  readonly icon?: string | { readonly light: string; readonly dark: string };
  /** When the palette lists it. */
  readonly when?: string;
  /** For the table of commands. The field that bare text stands for is in bold. */
  readonly arguments?: string;
  /** What its code returns is the command's result, for `${command:…}`. */
  readonly returnsText?: boolean;
  /** A button on the title bar of our panes, in the panel and in the editor area. */
  readonly paneButton?: { readonly when: string; readonly order: number };
  /** Its group in the menu beside those buttons, where it is listed whenever the palette lists it. */
  readonly paneMenu?: `${'1_attributes' | '2_view' | '3_send' | '4_line' | '5_tools' | '6_session'}@${number}`;
  /** By VS Code's id of the menu. */
  readonly menus?: Readonly<Record<string, { readonly when: string; readonly group: string }>>;
}

/** All that is known of a feature before its code loads. `npm run generate` writes package.json from these. */
export interface Manifest {
  /** By id, without the prefix. */
  readonly commands: Readonly<Record<string, CommandEntry>>;
  /** For the side bar's Session view, by id. The feature's attachment has their code. */
  readonly controls?: Readonly<Record<string, ControlEntry>>;
  /** Settings by their full name, and further entries of `contributes`. */
  readonly settings?: Readonly<Record<string, object>>;
  readonly contributes?: Readonly<Record<string, object>>;
  /** Loaded for its first command or the first session, or with `startsWithWindow` at the end of activation. */
  readonly glue: () => Promise<{ default: (services: Services) => Glue }>;
  readonly startsWithWindow?: boolean;
}

/** By id, without the prefix. The argument is whatever a keybinding, task, menu or extension passed. */
export type Commands = Readonly<Record<string, (argument: unknown) => unknown>>;

/** What ties a feature's logic to VS Code. */
export interface Glue {
  readonly commands: Commands;
  /** Called for each session, before its first byte is delivered. */
  attach?(terminal: SessionTerminal): Attachment;
  readonly subscription?: vscode.Disposable;
}

export interface Services {
  readonly terminals: Terminals;
  readonly profiles: ProfileStore;
  readonly engine: Engine;
  readonly tree: Tree;
  readonly memory: vscode.Memento;
  readonly extensionUri: vscode.Uri;
}
