import * as vscode from 'vscode';
import type { Assembly, Origin } from '../../engine/assembly';
import type { ResolvedProfile } from '../../profiles';
import type { TtySession } from '../../session';
import type { Attachment } from './attachment';

/** Unique across reloads too: the editor keeps staged edits under it. */
let nextId = Date.now();

/** A session in a VS Code terminal. The terminal outlives the session, so that its last output stays readable. */
export class SessionTerminal implements vscode.Pseudoterminal {
  readonly id = nextId++;
  readonly session: TtySession;
  readonly attachments: Attachment[] = [];
  private readonly output = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.output.event;
  /** Settles when the terminal has its size, or never will. */
  readonly shown: Promise<void>;
  private markShown: () => void = () => undefined;
  private attached: vscode.Terminal | undefined;

  constructor(readonly assembly: Assembly) {
    this.session = assembly.session;
    this.shown = new Promise((resolve) => (this.markShown = resolve));
    assembly.onDidRemove(() => {
      this.markShown();
      this.attached?.dispose();
      this.output.dispose();
    });
  }

  get profile(): ResolvedProfile {
    return this.assembly.profile;
  }

  get origin(): Origin {
    return this.assembly.origin;
  }

  get terminal(): vscode.Terminal {
    if (!this.attached) throw new Error(`${this.session.name} has no terminal yet.`);
    return this.attached;
  }

  set terminal(terminal: vscode.Terminal) {
    this.attached = terminal;
  }

  get options(): vscode.ExtensionTerminalOptions {
    const icon = this.profile.target.kind === 'program' ? 'terminal' : 'plug';
    return { name: this.session.name, pty: this, iconPath: new vscode.ThemeIcon(icon), isTransient: true };
  }

  get context(): Readonly<Partial<Record<string, boolean>>> {
    return this.gather((attachment) => attachment.context?.());
  }

  /** One object of what each feature says. */
  gather<Value>(ask: (attachment: Attachment) => Readonly<Record<string, Value>> | undefined): Record<string, Value> {
    return Object.fromEntries(this.attachments.flatMap((attachment) => Object.entries(ask(attachment) ?? {})));
  }

  open(size: vscode.TerminalDimensions | undefined): void {
    if (size) this.setDimensions(size);
    this.session.pane.open((text) => this.output.fire(text));
    this.markShown();
  }

  handleInput(text: string): void {
    this.session.pane.input(text);
  }

  setDimensions({ columns, rows }: vscode.TerminalDimensions): void {
    this.session.resize(columns, rows);
  }

  /** VS Code calls this when the user kills the terminal. */
  close(): void {
    void this.assembly.remove();
  }
}
