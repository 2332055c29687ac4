import { errorMessage } from '../../ports';
import { isCancellation, pause, type TtySession } from '../../session';
import { Dismissed } from './variables';

export const REPEAT_MS = { least: 10, most: 24 * 60 * 60 * 1000 };

/** Runs `once` at each interval until `signal` aborts or the session ends. A device that misses an answer is asked again. */
export async function repeat(
  session: TtySession,
  interval: number,
  signal: AbortSignal,
  once: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const closed = new AbortController();
  const until = AbortSignal.any([signal, closed.signal]);
  const subscription = session.onDidChangeState((state) => state === 'closed' && closed.abort());
  let isFailing = false;
  try {
    for (let due = performance.now(); ; await pause(due - performance.now(), until)) {
      until.throwIfAborted();
      if (session.state === 'connected' && !session.refusal('reflex', 'send'))
        isFailing = await once(until).then(
          () => false,
          (error: unknown) => {
            until.throwIfAborted();
            if (error instanceof Dismissed) throw error;
            if (!isFailing && !isCancellation(error)) session.notice(`${errorMessage(error)} It goes on repeating.`);
            return true;
          },
        );
      // Turns that were missed are not made up for.
      due = Math.max(due + interval, performance.now() + 1);
    }
  } finally {
    subscription.dispose();
  }
}
