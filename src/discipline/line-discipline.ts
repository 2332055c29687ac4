import { withChange, type FlowAction, type FlushQueue, type Termios, type When } from '../termios/termios';
import { Display } from './display';
import { Receiver } from './receiver';
import { TypedLine } from './typed-line';
import type { AbortSignalLike, DisciplineOptions, Sinks } from './types';

const disposedError = (): Error => new Error('The line discipline has been disposed.');

/**
 * Linux's terminal line discipline, for a program that is always reading.
 *
 * ```text
 *                      ┌─► LineEditor (icanon) ───┬─► deliver
 * input ─► Receiver ───┼─► ReadQueue (MIN, TIME) ─┘
 *          (Keymap)    ├────────────────────────────► signal
 *                      └─► Echo ───────┐
 * output ─► Display ─► HeldOutput ─────┴─► PostProcessor ─► ScreenBuffer ─► screen
 *                                          Overlay ◄─ Cursor ◄──┘  (redraw only)
 * ```
 *
 * It keeps no array that it is given, and never writes to one that it has given to a sink.
 */
export class LineDiscipline {
  private current: Termios;
  private readonly line: TypedLine;
  private readonly display: Display;
  private readonly receiver: Receiver;
  private readonly onChange: (() => void) | undefined;
  private reported: { termios: Termios; outputHeld: boolean };
  private isDeliveringSecret = false;
  private isDisposed = false;

  constructor(
    termios: Termios,
    private readonly sinks: Sinks,
    options: DisciplineOptions = {},
  ) {
    this.current = termios;
    this.onChange = options.onChange;
    this.reported = { termios, outputHeld: false };
    this.line = new TypedLine(termios, options.wideErase ?? false);
    const screen = (bytes: Uint8Array): void => {
      if (!this.isDisposed) sinks.screen(bytes);
    };
    this.display = new Display(termios, this.line, screen, options);
    this.receiver = new Receiver(
      termios,
      this.line,
      this.display,
      {
        deliver: (bytes, isSecret) => this.deliver(bytes, isSecret),
        signal: (name) => {
          this.display.buffer.flush();
          if (!this.isDisposed) sinks.signal(name);
        },
        setFlusho: (flusho) => this.apply(withChange(this.current, { flusho })),
      },
      options,
    );
  }

  get termios(): Termios {
    return this.current;
  }

  /** Whether the STOP character or TCOOFF is holding output. */
  get outputHeld(): boolean {
    return this.display.flow !== 'running';
  }

  /** Output and echo that wait for the screen, counted before the output flags are applied. */
  get heldBytes(): number {
    return this.display.heldBytes;
  }

  /** During `deliver`: whether some of this canonical line was typed with echo off. */
  get lineIsSecret(): boolean {
    return this.isDeliveringSecret;
  }

  /** Whether `bell` has turned away some of the line being typed. */
  get lineIsCut(): boolean {
    return this.line.refusedBytes > 0;
  }

  /** Bytes from the keyboard. */
  input(bytes: Uint8Array): void {
    if (this.isDisposed || bytes.length === 0) return;
    this.receiver.receive(bytes);
    this.settle();
  }

  /** Bytes from the program or device. */
  output(bytes: Uint8Array): void {
    if (this.isDisposed || bytes.length === 0) return;
    this.display.output(bytes);
    this.display.buffer.flush();
  }

  /**
   * Takes effect before it returns for TCSANOW, or if nothing is held. Otherwise it waits its turn: after the output
   * written before the call, and before any written later. A function is called at that moment.
   */
  setAttributes(
    termios: Termios | ((current: Termios) => Termios),
    when: When = 'TCSANOW',
    signal?: AbortSignalLike,
  ): Promise<void> {
    return this.schedule(when !== 'TCSANOW', signal, () => {
      const next = typeof termios === 'function' ? termios(this.current) : termios;
      if (when === 'TCSAFLUSH') this.discardInput();
      this.apply(next);
    });
  }

  /** Resolves once the output held now has reached the screen, or has been discarded. */
  drain(signal?: AbortSignalLike): Promise<void> {
    return this.schedule(true, signal, () => undefined);
  }

  /** As on Linux, held echo outlives a flush of either queue. */
  flush(queue: FlushQueue): void {
    if (queue !== 'TCOFLUSH') this.discardInput();
    if (queue !== 'TCIFLUSH') this.display.discardOutput();
    this.settle();
  }

  /** TCIOFF and TCION send STOP and START to the terminal, which here is the screen. */
  flow(action: FlowAction): void {
    const { display } = this;
    if (action === 'TCOOFF') display.suspend();
    else if (action === 'TCIOFF') display.sendAhead(this.current.stop);
    else if (action === 'TCION') display.sendAhead(this.current.start);
    else if (display.flow === 'suspended') display.resume();
    this.settle();
  }

  /** Lets output through again, whatever stopped it. */
  resumeOutput(): void {
    this.display.resume();
    this.settle();
  }

  /** Tells the `redraw` option the screen's width, which is 80 until then. */
  resize(columns: number): void {
    if (columns >= 1) this.display.resize(Math.floor(columns));
    this.settle();
  }

  /** Cancels timers and rejects whatever waits. No sink is called afterwards. */
  dispose(): void {
    this.isDisposed = true;
    this.receiver.dispose();
    this.display.dispose(disposedError());
  }

  private async schedule(drainsFirst: boolean, signal: AbortSignalLike | undefined, action: () => void): Promise<void> {
    if (this.isDisposed) throw disposedError();
    if (signal?.aborted) throw signal.reason;
    if (drainsFirst && !this.display.isDrained) return this.display.afterDrain(action, signal);
    action();
    this.settle();
  }

  private apply(termios: Termios): void {
    this.current = termios;
    this.display.configure(termios);
    // Nothing could restart output once the START character has lost its meaning.
    if (!termios.ixon) this.display.start();
    this.receiver.configure(termios);
  }

  private discardInput(): void {
    this.receiver.discardInput();
    this.display.lineWasDiscarded();
  }

  private deliver(bytes: Uint8Array, isSecret: boolean): void {
    // The echo of a line comes before anything that its reader does.
    this.display.buffer.flush();
    if (this.isDisposed) return;
    const outer = this.isDeliveringSecret;
    this.isDeliveringSecret = isSecret;
    try {
      this.sinks.deliver(bytes);
    } finally {
      this.isDeliveringSecret = outer;
    }
  }

  /** Ends every call that can change state: shows what is due, then reports a change once. */
  private settle(): void {
    if (this.isDisposed) return;
    this.display.catchUp();
    this.display.drawTail();
    this.display.buffer.flush();
    const { termios, outputHeld } = this;
    if (termios === this.reported.termios && outputHeld === this.reported.outputHeld) return;
    this.reported = { termios, outputHeld };
    this.onChange?.();
  }
}
