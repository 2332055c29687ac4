import { onAbort, type TtySession } from '../../session';

const RETURN_MS = 10_000;

/** Waits for a port that is expected back, as after a reset or an upload. If it stays away, its next use tells why. */
export const portIsBack = (session: TtySession, signal: AbortSignal): Promise<void> =>
  waitWhile(() => session.isExpectedBack, session, signal, RETURN_MS);

/** A transfer hands back the device's last words a moment before it lets go of the line, and a trigger may answer them. */
export const transferIsOver = (session: TtySession, signal: AbortSignal): Promise<void> =>
  waitWhile(() => session.owner?.kind === 'transfer', session, signal);

async function waitWhile(lasts: () => boolean, session: TtySession, signal: AbortSignal, mostMs?: number) {
  if (!lasts()) return;
  await new Promise<void>((resolve) => {
    const stop = () => {
      clearTimeout(timer);
      changes.dispose();
      unsubscribe();
      resolve();
    };
    const timer = mostMs && setTimeout(stop, mostMs);
    const changes = session.onDidChange(() => lasts() || stop());
    const unsubscribe = onAbort(signal, () => queueMicrotask(stop));
  });
  signal.throwIfAborted();
}
