import { setTimeout as sleep } from 'node:timers/promises';

/** Never early, as a timer alone can be by a millisecond. Rejects with the signal's own reason. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  const deadline = performance.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = deadline - performance.now()) {
    await sleep(Math.ceil(left), undefined, { signal }).catch(() => undefined);
    signal?.throwIfAborted();
  }
}

/** Calls `listener` on abort, at once if that is past. Returns how to stop listening. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): () => void {
  const call = () => listener(signal?.reason);
  if (signal?.aborted) call();
  signal?.addEventListener('abort', call, { once: true });
  return () => signal?.removeEventListener('abort', call);
}

/** In place of `AbortSignal.any` for work that recurs: in Node 20 each use of that stays on its sources while they live. */
export async function withAnySignal<T>(
  signals: readonly (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const any = new AbortController();
  const subscriptions = signals.map((signal) => onAbort(signal, (reason) => any.abort(reason)));
  try {
    return await work(any.signal);
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
  }
}

/** The user's own doing, so it is not shown as a failure. */
export class Cancelled extends Error {
  override readonly name = 'AbortError';
}

export const isCancellation = (error: unknown): boolean => error instanceof Error && error.name === 'AbortError';

/** Settles as `work` does, unless it is still running this long after `signal` has aborted. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal, graceMs = 0): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const unsubscribe = onAbort(signal, (reason) => (timer = setTimeout(reject, graceMs, reason)));
    void work.then(resolve, reject).finally(() => {
      unsubscribe();
      clearTimeout(timer);
    });
  });
}
