import { LINE_LIMIT, LineDiscipline, PANE_OPTIONS, type SignalName } from '../discipline';
import { errorMessage } from '../ports';
import { withChange, type LineEnding, type Termios, type TermiosChange } from '../termios';
import { ApplyOrder, type ApplyOptions } from '../base/apply-request';
import { judge, type ApplyResult } from '../base/apply-result';
import { onAbort } from '../base/timing';
import type { Waits } from '../base/waits';
import { createDecoder, encodeText } from '../text/encoding';
import { SOFT_RESET } from '../text/escape-guard';
import { LINE_ENDING_BYTES, withLineEnding } from './line-ending';
import { PaneOutput } from './pane-output';
import { PaneWriter } from './pane-writer';
import { Screen } from './screen';

const SIGNAL_CHARACTERS = { SIGINT: 'intr', SIGQUIT: 'quit', SIGTSTP: 'susp' } as const;
/** What a terminal answers to queries: status, position, attributes, modes, window size, and string replies. */
const TERMINAL_REPLIES = /^(?:\x1b\[[?>]?[\d;]*(?:[nRct]|\$y)|\x1b[P\]][^\x07\x1b]*(?:\x07|\x1b\\))+$/;
const FOCUS_REPORTS = /^(?:\x1b\[[IO])+$/;

/** The main screen, the usual palette, and no reports of mouse or focus. DECSTR does the rest. */
const LEAVE_MODES = '\x1b[?1047l\x1b]104\x07\x1b[?9;1000;1002;1003;1004;1006;2026l';
const [BS, DEL] = [0x08, 0x7f];
const LINE_LIMIT_ADVICE = `Line mode takes ${LINE_LIMIT.toLocaleString('en')} bytes a line; character mode and Send File take more.`;

export interface PaneSettings {
  readonly termios: Termios;
  readonly lineEnding?: LineEnding;
  readonly backspace: 'del' | 'bs';
}

export interface PaneHost {
  readonly waits: Waits;
  /** A wire has noise, and cannot be told to wait. */
  readonly isWire: boolean;
  /** Asked for each key. If not, the host has told the user why. */
  takesInput(): boolean;
  /** Whether the terminal's answers to a device's queries are sent. */
  mayAnswer(): boolean;
  answer(bytes: Uint8Array): void;
  send(bytes: Uint8Array, secret: boolean): void;
  /** False if nobody on the far side takes signals. */
  signal(name: SignalName): boolean;
  statusLine(): string;
  encoding(): string;
  /** The attributes changed, or whether output is held. */
  changed(): void;
  /** `wantsData` may have changed. */
  appetiteChanged(): void;
}

/** A terminal pane without its window: keys in, text out, and the line discipline between them and the port. */
export class Pane {
  readonly discipline: LineDiscipline;
  readonly output: PaneOutput;
  /** Unknown until the terminal has been shown. */
  size: { readonly columns: number; readonly rows: number } | undefined;
  private readonly screen: Screen;
  private readonly writer: PaneWriter;
  private readonly order = new ApplyOrder();
  private readonly decodeTyped = createDecoder('utf8');
  private hasRefusedInput = false;
  private ending: LineEnding | undefined;
  private backspace: PaneSettings['backspace'];

  constructor(
    settings: PaneSettings,
    private readonly host: PaneHost,
  ) {
    this.ending = settings.lineEnding;
    this.backspace = settings.backspace;
    this.screen = new Screen(host.isWire, () => this.output.catchUp());
    this.discipline = new LineDiscipline(
      settings.termios,
      {
        screen: (bytes) => this.writer.toScreen(bytes),
        deliver: (bytes) => this.deliver(bytes),
        signal: (name) => {
          if (!host.signal(name)) this.sendCharacter(this.termios[SIGNAL_CHARACTERS[name]]);
        },
      },
      {
        ...PANE_OPTIONS,
        status: () => host.statusLine(),
        // Said again, since a full line is often taller than the pane and hides the first notice.
        onLineCut: (bytes) =>
          this.notice(
            `The line was cut: ${bytes.toLocaleString('en')} ${bytes === 1 ? 'byte' : 'bytes'} did not fit. ${LINE_LIMIT_ADVICE}`,
          ),
        onChange: () => {
          host.changed();
          this.output.catchUp();
          host.appetiteChanged();
        },
      },
    );
    this.writer = new PaneWriter(this.discipline, this.screen);
    this.output = new PaneOutput(this.discipline, this.screen, this.writer, host.isWire, () => host.appetiteChanged());
  }

  get termios(): Termios {
    return this.discipline.termios;
  }

  /** Whether a bare CR that is received ends its line. */
  get returnIsNewline(): boolean {
    return this.termios.opost && this.termios.ocrnl;
  }

  get lineEnding(): LineEnding | undefined {
    return this.ending;
  }

  set lineEnding(ending: LineEnding | undefined) {
    this.ending = ending;
    this.host.changed();
  }

  /** The bytes that the device gets when Enter is pressed. */
  get enter(): Uint8Array {
    return Uint8Array.from(LINE_ENDING_BYTES[this.ending ?? (this.termios.icrnl ? 'lf' : 'cr')]);
  }

  get wantsData(): boolean {
    return !this.output.isBehind && !this.discipline.outputHeld;
  }

  open(sink: (text: string) => void): void {
    this.screen.open(sink);
  }

  /** Everything that the terminal sends: keys, pastes, and its answers to queries. */
  input(text: string): void {
    const typed = this.screen.withoutAnswers(text);
    // An answer is for whoever asked. It is not typing, to be echoed or kept until Enter.
    if (TERMINAL_REPLIES.test(typed)) return this.host.mayAnswer() ? this.host.answer(Buffer.from(typed)) : undefined;
    if (typed === '' || (FOCUS_REPORTS.test(typed) && !this.host.mayAnswer())) return;
    // The discipline gets it all the same, since ^S and ^Q are for the pane.
    if (!this.host.takesInput()) this.hasRefusedInput = true;
    if (this.termios.echo) this.writer.prepareForEcho();
    const wasCut = this.discipline.lineIsCut;
    this.discipline.input(Buffer.from(typed));
    if (this.discipline.lineIsCut && !wasCut)
      this.notice(`The line is full, and the rest is dropped. ${LINE_LIMIT_ADVICE}`);
  }

  /** Keys are never kept for later: what was meant for a shell must not reach a bootloader. Tells if there were any. */
  dropRefusedInput(): boolean {
    if (!this.hasRefusedInput) return false;
    this.hasRefusedInput = false;
    this.discipline.flush('TCIFLUSH');
    return true;
  }

  /** This is for what concerns the pane alone. What concerns the session goes in its record. */
  notice(text: string): void {
    this.output.notice(text);
  }

  resize(columns: number, rows: number): void {
    this.size = { columns, rows };
    this.output.columns = columns;
    this.discipline.resize(columns);
  }

  async configure({ termios, lineEnding, backspace }: PaneSettings): Promise<void> {
    this.ending = lineEnding;
    this.backspace = backspace;
    this.host.changed();
    await this.setAttributes(termios);
  }

  /** Makes the terminal usable again, whatever was sent to it. The text stays. */
  reset(): void {
    this.screen.cut();
    this.screen.send(LEAVE_MODES + SOFT_RESET);
    this.discipline.resumeOutput();
    void this.discipline.setAttributes((termios) => withChange(termios, { flusho: false }));
  }

  setAttributes(change: TermiosChange, options: ApplyOptions = {}): Promise<ApplyResult> {
    return this.order.run(change, options, (request) =>
      this.host.waits.run(request.description, options, async (waiting) => {
        let actual = this.termios;
        const applied = { done: false };
        const next = (current: Termios) => {
          applied.done = true;
          return (actual = withChange(current, request.take()));
        };
        const interrupt = new AbortController();
        for (const signal of [waiting.cancelled, waiting.forced]) onAbort(signal, (reason) => interrupt.abort(reason));

        const inTurn = this.discipline.setAttributes(next, request.when, interrupt.signal);
        if (!applied.done) waiting.show(() => this.discipline.heldBytes);
        await inTurn.catch((error: unknown) => {
          if (!waiting.forced.aborted || waiting.cancelled.aborted) throw error;
          if (request.when === 'TCSAFLUSH') this.discipline.flush('TCIFLUSH');
          return this.discipline.setAttributes(next);
        });
        return judge({}, actual);
      }),
    );
  }

  /** When the terminal is gone. A closed session keeps its pane until then, for the output still on its way. */
  dispose(): void {
    this.discipline.dispose();
    this.output.dispose();
    this.screen.dispose();
  }

  private deliver(bytes: Uint8Array): void {
    const { termios } = this;
    if (bytes.length === 0) return this.sendCharacter(termios.eof);
    if (termios.echo) this.writer.lineWasEchoed();
    const keys = this.backspace === 'bs' && !termios.icanon ? bytes.map((byte) => (byte === DEL ? BS : byte)) : bytes;
    const line = withLineEnding(keys, termios, this.ending);
    const encoding = this.host.encoding();
    try {
      // The discipline always works in UTF-8, so that erasing is right in every encoding.
      this.host.send(
        encoding === 'utf8' ? line : encodeText(this.decodeTyped(line), encoding),
        this.discipline.lineIsSecret,
      );
    } catch (error) {
      this.notice(
        this.discipline.lineIsSecret
          ? `Not sent: the encoding ${encoding} lacks a character.`
          : `Not sent. ${errorMessage(error)}`,
      );
    }
  }

  private sendCharacter(character: number | null): void {
    if (character !== null) this.host.send(Uint8Array.of(character), false);
  }
}
