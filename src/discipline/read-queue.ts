import type { Termios } from '../termios/termios';
import { editsLines } from './keymap';
import type { Deliver } from './line-editor';
import { Timer } from './timer';
import { LINE_LIMIT } from './typed-line';
import type { Clock } from './types';

const MILLISECONDS_PER_TIME_UNIT = 100;

/** Input outside canonical mode, waiting until MIN and TIME let a reader have it. */
export class ReadQueue {
  /** The spare room takes a byte that `parmrk` doubles. */
  private readonly storage = new Uint8Array(LINE_LIMIT + 1);
  private length = 0;
  private isSecret = false;
  private hasNewBytes = false;
  private readonly timer: Timer;

  constructor(
    private termios: Termios,
    clock: Clock,
    private readonly deliver: Deliver,
  ) {
    this.timer = new Timer(clock, () => this.deliverAll());
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  get room(): number {
    return LINE_LIMIT - this.length;
  }

  /** MIN 0 counts as 1: a read that found nothing would be taken for end of file. */
  private get minimum(): number {
    return this.termios.icanon ? 1 : Math.max(1, this.termios.min);
  }

  configure(termios: Termios): void {
    if (termios.time !== this.termios.time) this.hasNewBytes = true;
    this.termios = termios;
    if (!editsLines(termios) || this.length === 0) return;
    // The queue becomes one finished line. Linux marks EOF with a NUL, so it loses one that comes last.
    if (this.storage[this.length - 1] === 0) this.length--;
    this.deliverAll();
  }

  /** Whether these bytes would make a read on their own, and so need not be queued. */
  wouldDeliverAtOnce(count: number): boolean {
    return this.length === 0 && count >= this.minimum;
  }

  push(byte: number): void {
    this.storage[this.length++] = byte;
    this.hasNewBytes = true;
  }

  append(bytes: Uint8Array, isSecret = false): void {
    this.storage.set(bytes, this.length);
    this.length += bytes.length;
    this.isSecret ||= isSecret;
    this.hasNewBytes = true;
  }

  /** Delivers the queue if it is long enough, and otherwise restarts the timer between bytes. */
  offer(): void {
    if (this.length >= this.minimum) this.deliverAll();
    else if (this.length > 0 && this.hasNewBytes) {
      this.hasNewBytes = false;
      if (this.termios.time > 0) this.timer.restart(this.termios.time * MILLISECONDS_PER_TIME_UNIT);
      else this.timer.stop();
    }
  }

  clear(): void {
    this.length = 0;
    this.isSecret = false;
    this.timer.stop();
  }

  private deliverAll(): void {
    const { isSecret } = this;
    const bytes = this.storage.slice(0, this.length);
    this.clear();
    this.deliver(bytes, isSecret);
  }
}
