import * as vscode from 'vscode';
import type { Session } from '../../api';
import type { ResolvedProfile } from '../../profiles';
import { chooseReset } from '../../profiles/reset';
import { isFromWire } from '../../record/entries';
import type { Subscribe, TtySession } from '../../session';
import { checkChoice } from '../../base/checks';
import { LAYERS, readStty } from '../../termios';

interface Window {
  readonly profile: ResolvedProfile;
  readonly terminal: vscode.Terminal;
  remove(): Promise<void>;
}

/**
 * The session as other extensions see it, and as commands use it, but for the members that features add.
 * It checks what JavaScript callers can get wrong.
 */
export function createPublicSession(session: TtySession, window: Window): Partial<Session> {
  // A copy each: the pane and the log may still hold the original.
  const onData: Subscribe<Uint8Array> = (listener) =>
    session.record.onEntry((entry) => isFromWire(entry) && listener(Buffer.from(entry.bytes)));
  const script = session.by('script');
  return {
    name: session.name,
    get state() {
      return session.state;
    },
    get terminal() {
      return window.terminal;
    },
    onData: asEvent(onData),
    onDidChangeState: asEvent(session.onDidChangeState),

    async write(data, options) {
      if (typeof data !== 'string' && !ArrayBuffer.isView(data))
        throw new TypeError('write takes a string or a Uint8Array.');
      await script.write(Buffer.from(data), { signal: options?.signal });
    },
    getAttributes: async (layer) => session.getAttributes(checkChoice(layer, LAYERS)),
    async setAttributes(layer, words, options) {
      if (typeof words !== 'string') throw new TypeError('setAttributes takes stty words, such as "9600 -echo".');
      const { change, note } = readStty(words);
      const result = await script.setAttributes(checkChoice(layer, LAYERS), change, options);
      return note === undefined ? result : { ...result, warnings: [...result.warnings, note] };
    },

    drain: async (options) => script.drain(options),
    flush: async (queue, layer = 'port') => script.flush(checkChoice(layer, LAYERS), queue),
    flow: async (action, layer = 'port') => script.flow(checkChoice(layer, LAYERS), action),
    sendBreak: async (milliseconds, options) => script.sendBreak(milliseconds, options),
    setLines: async (lines) => script.setLines(lines),
    toggleLines: async (lines) => script.toggleLines(lines),
    pulseLines: async (lines, milliseconds) => script.pulseLines(lines, milliseconds),
    hangUp: async (milliseconds) => script.hangUp(milliseconds),
    resetBoard: async (reset, options) =>
      script.resetBoard(chooseReset(reset, window.profile.reset, session.name), { signal: options?.signal }),
    sendFile: (path, options) => script.sendFile(path, options),
    async getStatus() {
      return {
        ...(await session.status()),
        receivedBytes: session.counts.received,
        sentBytes: session.counts.sent,
      };
    },

    release: () => script.release(),
    resume: () => script.resume(),
    close: () => window.remove(),
  };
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
