import * as vscode from 'vscode';
import type { Session } from '../../api';
import { createApi } from '../../features/all';
import { isFromWire } from '../../record/entries';
import type { Subscribe } from '../../session';
import type { SessionTerminal } from './session-terminal';

/** The session as other extensions see it. */
export function createPublicSession(terminal: SessionTerminal): Session {
  const { session } = terminal;
  // Each listener gets a copy, since the pane and the log may still hold the original.
  const onData: Subscribe<Uint8Array> = (listener) =>
    session.record.onEntry((entry) => isFromWire(entry) && listener(Buffer.from(entry.bytes)));
  return Object.assign(createApi(terminal.assembly), {
    terminal: terminal.terminal,
    onData: asEvent(onData),
    onDidChangeState: asEvent(session.onDidChangeState),
  });
}

/** As with VS Code's own events, a listener that throws harms neither the session nor other listeners. */
function asEvent<T>(subscribe: Subscribe<T>): vscode.Event<T> {
  return (listener, thisArgument?: unknown, disposables?: vscode.Disposable[]) => {
    const subscription = subscribe((value) => {
      try {
        listener.call(thisArgument, value);
      } catch (error) {
        console.error('A listener to a Serial TTY session failed.', error);
      }
    });
    disposables?.push(subscription);
    return vscode.Disposable.from(subscription);
  };
}
