import { Unicode11Addon } from '@xterm/addon-unicode11';
import { Terminal, type ITerminalAddon } from '@xterm/headless';
import { PANE_OPTIONS, type DisciplineOptions } from '../../../src/discipline';
import { paneTermios } from '../../../src/termios';
import { Harness } from './harness';

export const UP = '\x1b[A';
export const DOWN = '\x1b[B';
export const ERASE = '\x7f';

export function createTerminal(columns: number): Terminal {
  const terminal = new Terminal({ cols: columns, rows: 60, allowProposedApi: true, logLevel: 'off' });
  terminal.loadAddon(new Unicode11Addon() as unknown as ITerminalAddon);
  terminal.unicode.activeVersion = '11';
  return terminal;
}

/** The rows in use, joined by newlines, with `|` inserted at the cursor. */
export async function render(terminal: Terminal, text: string): Promise<string> {
  await new Promise<void>((resolve) => terminal.write(text, resolve));
  const { active } = terminal.buffer;
  const rows = Array.from({ length: active.length }, (_, index) => {
    const row = active.getLine(index)!;
    if (index !== active.baseY + active.cursorY) return row.translateToString().trimEnd();
    return `${row.translateToString(false, 0, active.cursorX)}|${row.translateToString(false, active.cursorX)}`.trimEnd();
  });
  return rows.join('\n').trimEnd();
}

/** A discipline set up as in a line-mode pane, in front of the terminal emulator that VS Code uses. */
export class Pane extends Harness {
  readonly terminal: Terminal;
  private readonly decoder = new TextDecoder();
  private rendered = 0;

  constructor(words = '', columns = 40, options: DisciplineOptions = PANE_OPTIONS) {
    super(words, options, paneTermios('line'));
    this.terminal = createTerminal(columns);
    this.discipline.resize(columns);
  }

  view(): Promise<string> {
    const fresh = Buffer.concat(this.batches.slice(this.rendered));
    this.rendered = this.batches.length;
    return render(this.terminal, this.decoder.decode(fresh, { stream: true }));
  }

  async resize(columns: number): Promise<void> {
    await this.view();
    this.terminal.resize(columns, this.terminal.rows);
    this.discipline.resize(columns);
  }
}
