import type { AbortSignalLike } from './types';

interface Waiter {
  /** The place in the output stream that must have reached the screen. */
  position: number;
  complete(): void;
  fail(reason: unknown): void;
}

/** Actions that wait, in order, for held output. */
export class DrainQueue {
  private readonly waiters = new Set<Waiter>();

  get next(): Readonly<Waiter> | undefined {
    return this.waiters.size > 0 ? this.waiters.values().next().value : undefined;
  }

  add(position: number, action: () => void, signal: AbortSignalLike | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.waiters.delete(waiter);
        signal?.removeEventListener('abort', onAbort);
      };
      const onAbort = (): void => waiter.fail(signal?.reason);
      const waiter: Waiter = {
        position,
        complete() {
          leave();
          try {
            action();
            resolve();
          } catch (error) {
            this.fail(error);
          }
        },
        fail(reason) {
          leave();
          // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the caller chose the reason
          reject(reason);
        },
      };
      this.waiters.add(waiter);
      signal?.addEventListener('abort', onAbort);
    });
  }

  failAll(reason: unknown): void {
    for (const waiter of this.waiters) waiter.fail(reason);
  }
}
