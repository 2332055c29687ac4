import type { Termios } from '../termios/termios';
import { CAN } from './bytes';
import { DrainQueue } from './drain-queue';
import { Echo } from './echo';
import { HeldOutput } from './held-output';
import { Overlay } from './overlay';
import { PostProcessor } from './post-processor';
import { ScreenBuffer } from './screen-buffer';
import type { TypedLine } from './typed-line';
import type { AbortSignalLike, DisciplineOptions } from './types';

/** Everything on the way to the screen: it merges output with echo, and holds both while output is stopped. */
export class Display {
  readonly echo: Echo;
  readonly buffer: ScreenBuffer;
  /** `stopped` is the work of the STOP character. `suspended` is that of TCOOFF, and no key lifts it. */
  flow: 'running' | 'stopped' | 'suspended' = 'running';
  private readonly processor: PostProcessor;
  private readonly overlay: Overlay | undefined;
  private readonly held = new HeldOutput();
  private readonly drains = new DrainQueue();
  private isCatchingUp = false;

  constructor(
    private termios: Termios,
    private readonly line: TypedLine,
    screen: (bytes: Uint8Array) => void,
    private readonly options: DisciplineOptions,
  ) {
    this.buffer = new ScreenBuffer(screen);
    this.processor = new PostProcessor(termios, this.buffer);
    this.overlay = options.redraw ? new Overlay(this.buffer, this.processor) : undefined;
    this.echo = new Echo(termios, this.processor, this.overlay);
  }

  get heldBytes(): number {
    return this.held.length + this.echo.heldBytes;
  }

  get isDrained(): boolean {
    return this.heldBytes === 0 && !this.drains.next;
  }

  get isDiscarding(): boolean {
    return this.termios.flusho && this.options.discard === true;
  }

  configure(termios: Termios): void {
    this.termios = this.processor.termios = this.echo.termios = termios;
    if (this.isDiscarding) this.discardOutput();
  }

  output(bytes: Uint8Array): void {
    if (this.isDiscarding) return;
    if (this.flow !== 'running' || this.held.length > 0) this.held.add(bytes);
    else this.show(bytes);
    this.drawTail();
  }

  /** Brings what follows the cursor in the typed line up to date. Call it after all other writing. */
  drawTail(): void {
    const { overlay, line, echo } = this;
    if (!overlay || this.flow !== 'running') return;
    overlay.hideTail();
    if (line.tailLength === 0 || !line.canBeRedrawn || overlay.isMidSequence) return;
    if (!overlay.isShown) echo.beginLine();
    overlay.showTail(line.isBeforeWideCharacter, () => {
      for (const byte of line.tail) echo.character(byte);
    });
  }

  /** Sends a flow character ahead of anything held. A suspended pty loses it. */
  sendAhead(byte: number | null): void {
    if (byte !== null && this.flow !== 'suspended') this.buffer.push(byte);
  }

  stop(): void {
    if (this.flow === 'running') this.flow = 'stopped';
    this.echo.hold();
  }

  suspend(): void {
    this.flow = 'suspended';
    this.echo.hold();
  }

  /** Undoes `stop`, but not `suspend`. */
  start(): void {
    if (this.flow === 'stopped') this.resume();
  }

  /** Releases echo. Held output follows at `catchUp`, as a blocked writer wakes only after the key has been handled. */
  resume(): void {
    this.flow = 'running';
    this.echo.release((count) => this.reportSkipped(count, 'echo'));
  }

  /** Shows whatever no longer has to wait, and runs each waiting action at its own place in the output. */
  catchUp(): void {
    if (this.echo.needsRepaint && this.flow === 'running') this.repaint();
    if (this.isDrained || this.isCatchingUp) return;
    this.isCatchingUp = true;
    try {
      while (this.advance());
    } finally {
      this.isCatchingUp = false;
    }
  }

  afterDrain(action: () => void, signal: AbortSignalLike | undefined): Promise<void> {
    return this.drains.add(this.held.position, action, signal);
  }

  discardOutput(): void {
    this.held.clear();
    this.overlay?.dropFragment();
  }

  /** Takes the typed line off the screen once it has been emptied behind the user's back. */
  lineWasDiscarded(): void {
    if (this.flow === 'running') this.repaint();
    else this.echo.needsRepaint = true;
  }

  resize(columns: number): void {
    if (this.overlay?.resize(columns)) this.echo.needsRepaint = true;
  }

  dispose(reason: Error): void {
    this.discardOutput();
    this.echo.discardHeld();
    this.drains.failAll(reason);
  }

  /** Takes one step through held output and waiting actions. Returns false if none is possible. */
  private advance(): boolean {
    const { held } = this;
    const waiter = this.drains.next;
    const isRunning = this.flow === 'running';
    if (waiter && (this.heldBytes === 0 || (isRunning && waiter.position <= held.firstPosition))) {
      waiter.complete();
    } else if (isRunning && held.length > 0) {
      this.reportSkipped(held.takeSkipped(), 'output');
      this.show(held.takeUpTo(waiter?.position ?? held.position));
      this.buffer.flush();
    } else return false;
    return true;
  }

  private show(bytes: Uint8Array): void {
    const { overlay, termios } = this;
    if (overlay && (termios.icanon || termios.echo)) {
      this.liftLine();
      overlay.restoreFragment();
      this.processor.write(bytes);
      overlay.withholdFragment();
      this.drawLine();
      return;
    }
    overlay?.restoreFragment();
    if (termios.opost) this.processor.write(bytes);
    else this.buffer.passThrough(bytes);
  }

  private repaint(): void {
    this.echo.needsRepaint = false;
    if (!this.overlay?.isShown) return;
    this.liftLine();
    this.drawLine();
  }

  private liftLine(): void {
    if (!this.overlay?.isShown) return;
    if (this.line.length > 0 && !this.line.canBeRedrawn) this.overlay.end();
    else this.overlay.lift();
    this.echo.isPrintingErased = false;
  }

  private drawLine(): void {
    const { line, echo } = this;
    if (line.length === 0 || !line.canBeRedrawn || this.overlay?.isMidSequence) return;
    echo.beginLine();
    for (const byte of line.bytes) echo.character(byte);
  }

  private reportSkipped(count: number, what: 'echo' | 'output'): void {
    if (count === 0) return;
    this.liftLine();
    this.overlay?.dropFragment();
    // The gap may have taken the end of an escape sequence, which would swallow the notice.
    this.buffer.push(CAN);
    this.echo.message(`[${count} ${count === 1 ? 'byte' : 'bytes'} of ${what} skipped while output was held]`);
  }
}
