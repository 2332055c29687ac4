import { Emitter } from './emitter';
import { Cancelled, onAbort } from './timing';

const MOST_WAITS = 1000;

export interface WaitOptions {
  /** Gives up. Nothing changes. */
  readonly signal?: AbortSignal;
  /** Stops waiting and goes ahead. */
  readonly force?: AbortSignal;
}

/** Something that waits for output to leave, as the user sees it. */
export interface Wait {
  readonly id: number;
  readonly what: string;
  bytesLeft(): number;
  cancel(): void;
  force(): void;
}

/** The same, as the code that waits sees it. */
export interface Waiting {
  readonly cancelled: AbortSignal;
  readonly forced: AbortSignal;
  /** Makes the wait visible. One that never has to wait is never shown. */
  show(bytesLeft: () => number): void;
  /** The waiting is over, though the work may go on. */
  hide(): void;
  cancel(reason: Error): void;
}

/** Every wait of one session, wherever it was started, so that any part of the interface can end it. */
export class Waits {
  private readonly changed = new Emitter();
  readonly onDidChange = this.changed.event;
  private readonly shown = new Map<number, Wait>();
  private nextId = 1;
  private running = 0;

  get all(): Wait[] {
    return [...this.shown.values()];
  }

  /** `ended` aborts when what is waited on goes away. */
  async run<T>(
    what: string,
    options: WaitOptions & { ended?: AbortSignal },
    body: (waiting: Waiting) => Promise<T>,
  ): Promise<T> {
    if (this.running >= MOST_WAITS) throw new Error(`${MOST_WAITS} requests are already waiting for output to leave.`);
    const id = this.nextId++;
    const [cancel, force] = [new AbortController(), new AbortController()];
    const subscriptions = [
      onAbort(options.signal, (reason) => cancel.abort(reason)),
      onAbort(options.ended, (reason) => cancel.abort(reason)),
      onAbort(options.force, () => force.abort()),
    ];
    const show = (bytesLeft: () => number) => {
      if (this.shown.has(id)) return;
      const giveUp = () => cancel.abort(new Cancelled('Cancelled. Nothing was changed.'));
      this.shown.set(id, { id, what, bytesLeft, cancel: giveUp, force: () => force.abort() });
      this.changed.fire();
    };
    const hide = () => {
      if (this.shown.delete(id)) this.changed.fire();
    };
    this.running++;
    try {
      cancel.signal.throwIfAborted();
      return await body({
        cancelled: cancel.signal,
        forced: force.signal,
        show,
        hide,
        cancel: (why) => cancel.abort(why),
      });
    } finally {
      this.running--;
      for (const unsubscribe of subscriptions) unsubscribe();
      hide();
    }
  }
}
