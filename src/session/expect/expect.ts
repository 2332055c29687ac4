import { compileExactPattern, type Pattern } from '../../text/pattern';
import { withAnySignal } from '../../base/timing';
import type { Actor } from '../owner';
import type { TtySession } from '../session';
import { DEFAULT_TIMEOUT_MS, Listener, type ExpectResult } from './listener';

export const MOST_PATTERNS = 50;
export const LONGEST_TIMEOUT_MS = 24 * 60 * 60 * 1000;

export interface ExpectOptions {
  /** Sent once listening has begun, as by `write`. */
  readonly send?: string | Uint8Array;
  /** In milliseconds. The default is 10 s. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

export function checkPatterns(given: unknown): Pattern[] {
  const sources = [given].flat();
  if (sources.length === 0 || sources.length > MOST_PATTERNS)
    throw new TypeError(`expect takes 1 to ${MOST_PATTERNS} patterns.`);
  return sources.map((source) => {
    if (typeof source !== 'string') throw new TypeError('A pattern is a string, such as "login: $".');
    if (source === '') throw new TypeError('A pattern is empty.');
    return compileExactPattern(source);
  });
}

export async function expect(
  session: TtySession,
  actor: Actor,
  given: unknown,
  options: ExpectOptions = {},
): Promise<ExpectResult> {
  const { send, timeout = DEFAULT_TIMEOUT_MS, signal } = options;
  const patterns = checkPatterns(given);
  if (typeof timeout !== 'number' || !(timeout >= 0 && timeout <= LONGEST_TIMEOUT_MS))
    throw new TypeError(`A timeout is a number of milliseconds, from 0 to ${LONGEST_TIMEOUT_MS}.`);
  if (send !== undefined && typeof send !== 'string' && !ArrayBuffer.isView(send))
    throw new TypeError('send takes a string or a Uint8Array.');
  signal?.throwIfAborted();

  const listener = new Listener(session, { from: send === undefined ? 'just before' : 'now' });
  const failure = new AbortController();
  const waiting = withAnySignal([signal, failure.signal], (any) => listener.expect(patterns, timeout, any));
  const takeBack = new AbortController();
  if (send !== undefined)
    session
      .by(actor)
      .write(Buffer.from(send), { signal: takeBack.signal })
      .catch((error: unknown) => failure.abort(error));
  try {
    return await waiting;
  } catch (error) {
    // Held by flow control, it would go out when nobody is listening any more.
    takeBack.abort(error);
    throw error;
  } finally {
    listener.dispose();
  }
}
