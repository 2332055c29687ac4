import { LineDiscipline, type Clock, type DisciplineOptions } from '../../../src/discipline';
import { PTY_DEFAULTS, applyStty, type Termios, type When } from '../../../src/termios';

export const bytesOf = (latin1: string): Uint8Array => Uint8Array.from(Buffer.from(latin1, 'latin1'));
export const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');

export class FakeClock implements Clock {
  private now = 0;
  private readonly timers = new Set<{ due: number; callback: () => void }>();

  get pending(): number {
    return this.timers.size;
  }

  after(milliseconds: number, callback: () => void): () => void {
    const timer = { due: this.now + milliseconds, callback };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  advance(milliseconds: number): void {
    this.now += milliseconds;
    for (const timer of this.timers) {
      if (timer.due > this.now) continue;
      this.timers.delete(timer);
      timer.callback();
    }
  }
}

/** A discipline that takes UTF-8 text and records what comes out. */
export class Harness {
  readonly clock = new FakeClock();
  readonly discipline: LineDiscipline;
  readonly reads: string[] = [];
  readonly delivered: Uint8Array[] = [];
  readonly secrets: boolean[] = [];
  readonly signals: string[] = [];
  /** The arrays themselves are kept, so that any later write to one would show. */
  protected readonly batches: Uint8Array[] = [];

  constructor(words = '', options: DisciplineOptions = {}, base: Termios = PTY_DEFAULTS) {
    this.discipline = new LineDiscipline(
      words ? applyStty(base, words) : base,
      {
        screen: (bytes) => this.batches.push(bytes),
        deliver: (bytes) => {
          this.reads.push(Buffer.from(bytes).toString());
          this.delivered.push(bytes);
          this.secrets.push(this.discipline.lineIsSecret);
        },
        signal: (name) => this.signals.push(name),
      },
      { clock: this.clock, ...options },
    );
  }

  get screen(): string {
    return Buffer.concat(this.batches).toString();
  }

  /** Each argument is one chunk. */
  type(...chunks: (string | Uint8Array)[]): this {
    for (const chunk of chunks) this.discipline.input(Buffer.from(chunk));
    return this;
  }

  print(...chunks: (string | Uint8Array)[]): this {
    for (const chunk of chunks) this.discipline.output(Buffer.from(chunk));
    return this;
  }

  stty(words: string): this {
    void this.set(words, 'TCSANOW');
    return this;
  }

  set(words: string, when: When, signal?: AbortSignal): Promise<void> {
    return this.discipline.setAttributes((current) => applyStty(current, words), when, signal);
  }
}
