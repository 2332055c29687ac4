export interface Subscription {
  dispose(): void;
}

export type Subscribe<T> = (listener: (value: T) => void) => Subscription;

export class Emitter<T = void> {
  // Replaced, never changed, so that listeners may come and go during `fire`.
  private listeners: readonly { call: (value: T) => void }[] = [];

  readonly event: Subscribe<T> = (call) => {
    const entry = { call };
    this.listeners = [...this.listeners, entry];
    return { dispose: () => void (this.listeners = this.listeners.filter((other) => other !== entry)) };
  };

  fire(value: T): void {
    for (const { call } of this.listeners) call(value);
  }

  dispose(): void {
    this.listeners = [];
  }
}
