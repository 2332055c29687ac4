import { onAbort, unlessAborted, type Subscription, type TtySession } from '../../session';

const RETURN_MS = 10_000;

/** Waits for a port that is expected back, as after a reset or an upload. If it stays away, its next use tells why. */
export async function portIsBack(session: TtySession, signal: AbortSignal): Promise<void> {
  if (!session.isExpectedBack) return;
  await new Promise<void>((resolve) => {
    const stop = () => {
      clearTimeout(timer);
      states.dispose();
      unsubscribe();
      resolve();
    };
    const timer = setTimeout(stop, RETURN_MS);
    const states = session.onDidChangeState(() => session.isExpectedBack || stop());
    const unsubscribe = onAbort(signal, () => queueMicrotask(stop));
  });
  signal.throwIfAborted();
}

/** A transfer hands back the device's last words a moment before it lets go of the line, and a trigger may answer them. */
export async function transferIsOver(session: TtySession, signal: AbortSignal): Promise<void> {
  let changes: Subscription | undefined;
  const over = new Promise<void>((resolve) => {
    changes = session.onDidChange(() => session.owner?.kind !== 'transfer' && resolve());
  });
  await unlessAborted(over, signal).finally(() => changes?.dispose());
}
