import type { Clock } from './types';

/** A one-shot timer that can be restarted. */
export class Timer {
  private cancel: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onExpiry: () => void,
  ) {}

  restart(milliseconds: number): void {
    this.stop();
    this.cancel = this.clock.after(milliseconds, () => {
      this.cancel = undefined;
      this.onExpiry();
    });
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }
}
