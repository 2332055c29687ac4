import type * as vscode from 'vscode';
import type { EditorPanel } from '../editor/editor-panel';
import type { Opener } from '../opener';
import { Pane } from '../pane';
import type { Panes } from '../panes';
import { loadProfiles } from '../late';
import { surroundings, type ProfileStore } from '../profile-store';
import type { Tree } from '../tree';

export interface Services {
  readonly panes: Panes;
  readonly profiles: ProfileStore;
  readonly opener: Opener;
  readonly editor: EditorPanel;
  readonly tree: Tree;
  readonly memory: vscode.Memento;
  readonly extensionUri: vscode.Uri;
}

/** By id, without the prefix. The argument is whatever a keybinding, task, menu or extension passed. */
export type Commands = Record<string, (argument: unknown) => unknown>;

/** One field of a command's argument, if it is an object that has it. */
export function field(argument: unknown, name: string): unknown {
  return typeof argument === 'object' && argument !== null && name in argument
    ? Reflect.get(argument, name)
    : undefined;
}

export function textField(argument: unknown, name: string): string | undefined {
  const value = field(argument, name);
  if (value === undefined || typeof value === 'string') return value;
  throw new Error(`The argument "${name}" must be text.`);
}

export function numberField(argument: unknown, name: string): number | undefined {
  const value = field(argument, name);
  if (value === undefined || typeof value === 'number') return value;
  throw new Error(`The argument "${name}" must be a number.`);
}

/** The session that an argument names: by itself, or in its field `session`. */
export function namedSession(argument: unknown): string | undefined {
  return typeof argument === 'string' ? argument : textField(argument, 'session');
}

/** The pane that an argument names or is, or else the active one. */
export function paneFor(panes: Panes, argument: unknown): Pane {
  if (argument instanceof Pane) return argument;
  const name = namedSession(argument);
  const pane =
    name === undefined ? (panes.of(argument) ?? panes.active) : panes.live.find(({ session }) => session.name === name);
  if (pane) return pane;
  const open = panes.live.map(({ session }) => `"${session.name}"`).join(', ');
  if (name === undefined || !open) throw new Error('No session is open. Run "Serial TTY: Open Port…" first.');
  throw new Error(`No session is called "${name}". These are open: ${open}.`);
}

/** For a command with one main value: bare text is that value, and not the name of a session. */
export function paneForField(panes: Panes, argument: unknown, name: string): [Pane, string | undefined] {
  return typeof argument === 'string'
    ? [paneFor(panes, undefined), argument]
    : [paneFor(panes, argument), textField(argument, name)];
}

/** A path in an argument is read as one in a profile. */
export async function pathFrom(text: string, { session }: Pane): Promise<string> {
  return (await loadProfiles()).expandPath(text, surroundings(), session.name);
}
