import * as vscode from 'vscode';
import type { Session } from '../api';
import type { Subscribe } from '../session';
import { checkChoice } from '../session/checks';
import { sendFile } from '../session/send/send-file';
import { LAYERS, parseStty } from '../termios';
import { loadProfiles } from './late';
import type { Pane } from './pane';
import { surroundings } from './profile-store';

/** The session as other extensions see it, and as commands use it. It checks what JavaScript callers can get wrong. */
export function createPublicSession(pane: Pane): Session {
  const { session } = pane;
  return {
    name: session.name,
    get state() {
      return session.state;
    },
    get terminal() {
      return pane.terminal;
    },
    // A copy each: the pane and the log may still hold the original.
    onData: asEvent(session.onData, (bytes) => Buffer.from(bytes)),
    onDidChangeState: asEvent(session.connection.onDidChangeState, (state) => state),

    async write(data, options) {
      if (typeof data !== 'string' && !ArrayBuffer.isView(data))
        throw new TypeError('write takes a string or a Uint8Array.');
      await session.write(Buffer.from(data), { signal: options?.signal });
    },
    getAttributes: async (layer) => session.getAttributes(checkChoice(layer, LAYERS)),
    async setAttributes(layer, words, options) {
      if (typeof words !== 'string') throw new TypeError('setAttributes takes stty words, such as "9600 -echo".');
      return session.setAttributes(checkChoice(layer, LAYERS), parseStty(words), options);
    },

    drain: async (options) => session.control.drain(options),
    flush: async (queue, layer = 'port') => session.flush(checkChoice(layer, LAYERS), queue),
    flow: async (action, layer = 'port') => session.flow(checkChoice(layer, LAYERS), action),
    sendBreak: async (milliseconds, options) => session.control.sendBreak(milliseconds, options),
    setLines: async (lines) => session.control.setLines(lines),
    toggleLines: async (lines) => session.control.toggleLines(lines),
    pulseLines: async (lines, milliseconds) => session.control.pulseLines(lines, milliseconds),
    hangUp: async (milliseconds) => session.control.hangUp(milliseconds),
    async resetBoard(reset = pane.profile.reset) {
      if (reset === undefined)
        throw new Error(`${session.name} has no "reset" in its profile. Name a preset, such as "arduino".`);
      await session.resetBoard((await loadProfiles()).checkReset(reset));
    },
    async getStatus() {
      return {
        ...(await session.control.status()),
        receivedBytes: session.counts.received,
        sentBytes: session.counts.sent,
      };
    },

    sendFile: (path, options) => sendFile(session, path, options),
    setView: async (view) => session.pane.changeView((await loadProfiles()).checkView(view)),
    async startLog(log) {
      const { checkLog, expandPath } = await loadProfiles();
      const settings = checkLog(log);
      const path = expandPath(settings.path, surroundings(), session.name);
      await session.setLog({ ...settings, path });
      session.pane.notice(`Logging to ${path}.`);
    },
    stopLog: () => session.setLog(undefined),

    release: () => session.connection.release(),
    resume: () => session.connection.resume(),
    close: () => pane.remove(),
  };
}

/** As with VS Code's own events, a listener that throws harms neither the session nor other listeners. */
function asEvent<T>(subscribe: Subscribe<T>, prepare: (value: T) => T): vscode.Event<T> {
  return (listener, thisArgument?: unknown, disposables?: vscode.Disposable[]) => {
    const subscription = subscribe((value) => {
      try {
        listener.call(thisArgument, prepare(value));
      } catch (error) {
        console.error('A listener to a Serial TTY session failed.', error);
      }
    });
    disposables?.push(subscription);
    return vscode.Disposable.from(subscription);
  };
}
