import * as vscode from 'vscode';
import type { Session as PublicSession } from '../api';
import type { ResolvedProfile } from '../profiles';
import type { Session } from '../session';
import { createPublicSession } from './public-session';

/** Where a session came from: enough to open it again. */
export interface Origin {
  /** Its id among the profiles in settings, if it is one of them. */
  readonly profileId?: string;
  readonly written: unknown;
}

/** Unique across reloads too: the editor keeps staged edits under it. */
let nextId = Date.now();

/** A session in a VS Code terminal. The terminal outlives the session, so that its last output stays readable. */
export class Pane implements vscode.Pseudoterminal {
  readonly id = nextId++;
  readonly api: PublicSession;
  private readonly output = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.output.event;
  private readonly removed = new vscode.EventEmitter<void>();
  readonly onDidRemove = this.removed.event;
  /** Settles when the terminal has its size, or never will. */
  readonly shown: Promise<void>;
  private markShown: () => void = () => undefined;
  private attached: vscode.Terminal | undefined;
  private removal: Promise<void> | undefined;

  constructor(
    readonly session: Session,
    public profile: ResolvedProfile,
    public origin: Origin,
  ) {
    this.api = createPublicSession(this);
    this.shown = new Promise((resolve) => (this.markShown = resolve));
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
    void this.remove();
  }

  /** Closes the session, and takes the terminal away. */
  remove(): Promise<void> {
    return (this.removal ??= this.session.close().then(() => {
      this.markShown();
      this.session.pane.dispose();
      this.attached?.dispose();
      this.removed.fire();
      this.removed.dispose();
      this.output.dispose();
    }));
  }
}
