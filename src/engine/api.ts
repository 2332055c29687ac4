import { checkChoice } from '../base/checks';
import type { OutputLines } from '../ports';
import { chooseReset } from '../profiles/reset';
import type { ApplyOptions, ApplyResult, FileSendOptions, LineStatus, LineStep } from '../session';
import type { ResetPreset, SessionState, WaitOptions } from '../session';
import { LAYERS, readStty, type FlowAction, type FlushQueue, type Layer, type Termios } from '../termios';
import type { Assembly } from './assembly';

/** The members of the API's session that need no feature and no host. */
export interface CoreApi {
  readonly name: string;
  readonly state: SessionState;

  /** As is, to the port; a string as UTF-8. Resolves when the driver has taken it. */
  write(data: string | Uint8Array, options?: { signal?: AbortSignal }): Promise<void>;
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
  /** Without an argument, the profile's `reset`. */
  resetBoard(reset?: ResetPreset | readonly LineStep[], options?: { signal?: AbortSignal }): Promise<void>;
  getStatus(): Promise<LineStatus & { readonly receivedBytes: number; readonly sentBytes: number }>;

  /** Streams a file as it is, and resolves when its last byte has left. */
  sendFile(path: string, options?: FileSendOptions): Promise<void>;

  /** The lock is free when this resolves. */
  release(): Promise<void>;
  resume(): Promise<void>;
  /** Closes the port, the log and the pane. */
  close(): Promise<void>;
}

/** It checks what JavaScript callers can get wrong. */
export function createCoreApi(assembly: Assembly, actor: 'script' | 'person' = 'script'): CoreApi {
  const { session } = assembly;
  const controls = session.by(actor);
  return {
    name: session.name,
    get state() {
      return session.state;
    },

    async write(data, options) {
      if (typeof data !== 'string' && !ArrayBuffer.isView(data))
        throw new TypeError('write takes a string or a Uint8Array.');
      await controls.write(Buffer.from(data), { signal: options?.signal });
    },
    getAttributes: async (layer) => session.getAttributes(checkChoice(layer, LAYERS)),
    async setAttributes(layer, words, options) {
      if (typeof words !== 'string') throw new TypeError('setAttributes takes stty words, such as "9600 -echo".');
      const { change, note } = readStty(words);
      const result = await controls.setAttributes(checkChoice(layer, LAYERS), change, options);
      return note === undefined ? result : { ...result, warnings: [...result.warnings, note] };
    },

    drain: async (options) => controls.drain(options),
    flush: async (queue, layer = 'port') => controls.flush(checkChoice(layer, LAYERS), queue),
    flow: async (action, layer = 'port') => controls.flow(checkChoice(layer, LAYERS), action),
    sendBreak: async (milliseconds, options) => controls.sendBreak(milliseconds, options),
    setLines: async (lines) => controls.setLines(lines),
    toggleLines: async (lines) => controls.toggleLines(lines),
    pulseLines: async (lines, milliseconds) => controls.pulseLines(lines, milliseconds),
    hangUp: async (milliseconds) => controls.hangUp(milliseconds),
    resetBoard: async (reset, options) =>
      controls.resetBoard(chooseReset(reset, assembly.profile.reset, session.name), { signal: options?.signal }),
    sendFile: (path, options) => controls.sendFile(path, options),
    async getStatus() {
      return {
        ...(await session.status()),
        receivedBytes: session.counts.received,
        sentBytes: session.counts.sent,
      };
    },

    release: () => controls.release(),
    resume: () => controls.resume(),
    close: () => assembly.remove(),
  };
}
