import { Emitter, type Subscribe } from '../base/emitter';
import { errorMessage } from '../ports/errors';
import { journal } from '../ports/journal';

/** Calls every reader with the same values in the same order, even if one of them throws or adds a value of its own. */
export class Readers<T> {
  private readonly emitter = new Emitter<T>();
  private readonly waiting: T[] = [];

  readonly subscribe: Subscribe<T> = (reader) =>
    this.emitter.event((value) => {
      try {
        reader(value);
      } catch (error) {
        journal.note(`A reader of a session failed. ${errorMessage(error)}`, 'warning');
        console.error('A reader of a Serial TTY session failed.', error);
      }
    });

  tell(value: T): void {
    this.waiting.push(value);
    if (this.waiting.length > 1) return;
    // The loop also reaches the values that are added while it runs.
    for (const next of this.waiting) this.emitter.fire(next);
    this.waiting.length = 0;
  }
}
