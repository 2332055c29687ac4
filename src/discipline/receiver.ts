import type { Termios } from '../termios/termios';
import { MARK, NL } from './bytes';
import type { Display } from './display';
import { EscapeKeys } from './escape-keys';
import { SYSTEM_CLOCK } from './host';
import { compileKeymap, editsLines, type Key, type Keymap } from './keymap';
import { LineEditor, type Deliver } from './line-editor';
import { ReadQueue } from './read-queue';
import type { TypedLine } from './typed-line';
import type { DisciplineOptions, SignalName } from './types';

/** One key can echo a whole line, so a long paste must not be collected to its end. */
const LARGEST_ECHO_BATCH = 64 * 1024;

export interface ReceiverEvents {
  deliver: Deliver;
  signal(name: SignalName): void;
  setFlusho(isOn: boolean): void;
}

/** The keyboard's side: looks each byte up in the keymap, and hands it to the part that acts on it. */
export class Receiver {
  private keymap: Keymap;
  private readonly editor: LineEditor;
  private readonly queue: ReadQueue;
  private readonly escapeKeys: EscapeKeys;
  /** Outside canonical mode, Linux notes a line's start only for the first byte after a flush or a change of mode. */
  private isFirstByte = true;
  private isDisposed = false;

  constructor(
    private termios: Termios,
    private readonly line: TypedLine,
    private readonly display: Display,
    private readonly events: ReceiverEvents,
    private readonly options: DisciplineOptions,
  ) {
    const clock = options.clock ?? SYSTEM_CLOCK;
    this.keymap = compileKeymap(termios, options);
    this.editor = new LineEditor(termios, line, display.echo, events.deliver, options);
    this.queue = new ReadQueue(termios, clock, events.deliver);
    this.escapeKeys = new EscapeKeys(clock);
  }

  configure(termios: Termios): void {
    const { line } = this;
    const changesMode = termios.icanon !== this.termios.icanon || termios.extproc !== this.termios.extproc;
    if (changesMode) this.editor.moveToEnd();
    this.termios = this.editor.termios = line.termios = termios;
    this.keymap = compileKeymap(termios, this.options);
    if (changesMode) {
      this.queue.append(line.bytes, line.isSecret);
      this.isFirstByte = this.queue.isEmpty;
      this.editor.reset();
      this.editor.quotesNext = false;
      this.escapeKeys.reset();
      this.display.echo.endLine();
    }
    this.queue.configure(termios);
    this.queue.offer();
  }

  receive(bytes: Uint8Array): void {
    const { display } = this;
    if (this.keymap.isTransparent && this.queue.wouldDeliverAtOnce(bytes.length)) {
      this.noteKeystroke();
      this.isFirstByte = false;
      this.events.deliver(bytes, false);
      return;
    }
    // A sink may change the attributes or dispose of the discipline, so nothing is cached across keys.
    for (let index = 0; index < bytes.length && !this.isDisposed;) {
      const end = this.ordinaryRunEnd(bytes, index);
      if (end > index) this.receiveOrdinary(bytes, index, end);
      else this.receiveByte(bytes[index] ?? 0);
      index = Math.max(end, index + 1);
      // A waiting TCSAFLUSH must not take bytes that, typed one by one, would already have been read.
      if (this.queue.room <= 0 || !display.isDrained) this.queue.offer();
      display.catchUp();
      if (display.buffer.length > LARGEST_ECHO_BATCH) display.buffer.flush();
    }
    this.escapeKeys.endOfInput();
    this.queue.offer();
  }

  discardInput(): void {
    this.editor.reset();
    this.queue.clear();
    this.escapeKeys.reset();
    this.isFirstByte = true;
  }

  dispose(): void {
    this.isDisposed = true;
    this.discardInput();
  }

  private ordinaryRunEnd(bytes: Uint8Array, start: number): number {
    const { termios, editor } = this;
    // A key that restarts or stops discarding output goes alone, so that what it releases comes right after it.
    const wakesOutput = termios.ixany && this.display.flow === 'stopped';
    if (editor.quotesNext || this.escapeKeys.isActive || wakesOutput || this.display.isDiscarding) return start;
    const { ordinary } = this.keymap;
    const limit = Math.min(bytes.length, start + (editsLines(termios) ? editor.roomForOrdinary : this.queue.room));
    let end = start;
    while (end < limit && ordinary[bytes[end] ?? 0] === 1) end++;
    return end;
  }

  private receiveOrdinary(bytes: Uint8Array, start: number, end: number): void {
    if (editsLines(this.termios)) {
      this.editor.insertOrdinary(bytes, start, end);
      return;
    }
    if (this.termios.echo) {
      if (this.isFirstByte) this.display.echo.beginLine();
      this.display.echo.printable(bytes, start, end);
    }
    this.isFirstByte = false;
    this.queue.append(bytes.subarray(start, end));
  }

  private receiveByte(typed: number): void {
    const { editor, escapeKeys } = this;
    const key = this.keymap.keys[typed];
    if (!key) return;
    if (editor.quotesNext) {
      editor.quotesNext = false;
      this.noteKeystroke();
      editor.insert(key.literal);
      return;
    }
    const escaped = escapeKeys.isActive ? escapeKeys.read(typed) : 'typed';
    if (escaped === 'typed') this.press(key);
    else if (escaped === 'up' || escaped === 'down') editor.recall(escaped);
    else if (escaped !== 'swallowed' && this.options.cursorKeys) editor.pressCursorKey(escaped);
  }

  private press({ action, byte }: Key): void {
    switch (action) {
      case 'start':
        this.display.start();
        break;
      case 'stop':
        this.display.stop();
        break;
      case 'SIGINT':
      case 'SIGQUIT':
      case 'SIGTSTP':
        this.raise(action, byte);
        break;
      case 'discard':
        this.toggleDiscarding(byte);
        break;
      case 'external':
        this.queue.push(byte);
        break;
      case 'externalEof':
        this.queue.offer();
        this.events.deliver(new Uint8Array(0), false);
        break;
      default:
        this.noteKeystroke();
        this.type(action, byte);
    }
  }

  private type(action: Key['action'], byte: number): void {
    const { editor } = this;
    if (action === 'data' && this.termios.icanon) editor.insert(byte);
    else if (action === 'data' || action === 'enter') this.enqueue(byte, action === 'enter');
    else if (action === 'newline') editor.endWithNewline();
    else if (action === 'eol') editor.endWithEol(byte);
    else if (action === 'eof') editor.submit();
    else if (action === 'erase') editor.erase(byte);
    else if (action === 'werase') editor.eraseWord();
    else if (action === 'kill') editor.kill(byte);
    else if (action === 'lnext') editor.quoteNext();
    else if (action === 'rprnt') editor.reprint(byte);
    else if (action === 'status') editor.interject(this.options.status?.() ?? '');
    else if (action === 'escape') this.escapeKeys.begin();
  }

  private enqueue(byte: number, isEnter: boolean): void {
    const { echo } = this.display;
    if (this.termios.echo && isEnter) echo.plain(NL);
    else if (this.termios.echo) {
      if (this.isFirstByte) echo.beginLine();
      echo.character(byte);
    }
    this.isFirstByte = false;
    if (byte === MARK && this.termios.parmrk) this.queue.push(byte);
    this.queue.push(byte);
  }

  private noteKeystroke(): void {
    if (this.termios.ixany) this.display.start();
    if (this.display.isDiscarding) this.events.setFlusho(false);
  }

  private raise(name: SignalName, key: number): void {
    const { display } = this;
    // Typed one by one, the bytes before this one would already have been read.
    this.queue.offer();
    this.editor.moveToEnd();
    if (!this.termios.noflsh) {
      this.discardInput();
      display.echo.discardHeld();
      display.echo.endLine();
    }
    display.start();
    if (this.display.isDiscarding) this.events.setFlusho(false);
    if (this.termios.echo) display.echo.character(key);
    this.events.signal(name);
  }

  private toggleDiscarding(key: number): void {
    const turnsOn = !this.termios.flusho;
    if (turnsOn && this.termios.echo) this.editor.acknowledge(key);
    this.events.setFlusho(turnsOn);
  }
}
