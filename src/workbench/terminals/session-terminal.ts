import * as vscode from 'vscode';
import type { Session } from '../../api';
import type { Levels, ResolvedProfile } from '../../profiles';
import type { TtySession } from '../../session';
import type { Attachment } from './attachment';
import { createPublicSession } from './public-session';

/** Where a session came from: enough to open it again. */
export interface Origin {
  readonly written: unknown;
  /** These are known of one of the profiles in settings. */
  readonly id?: string;
  readonly key?: string;
  readonly folder?: string;
  readonly levels?: Levels;
}

/** Unique across reloads too: the editor keeps staged edits under it. */
let nextId = Date.now();

/** A session in a VS Code terminal. The terminal outlives the session, so that its last output stays readable. */
export class SessionTerminal implements vscode.Pseudoterminal {
  readonly id = nextId++;
  /** Whole once every feature has been added. */
  readonly api: Session;
  readonly attachments: Attachment[] = [];
  private readonly output = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.output.event;
  private readonly removed = new vscode.EventEmitter<void>();
  readonly onDidRemove = this.removed.event;
  /** Settles when the terminal has its size, or never will. */
  readonly shown: Promise<void>;
  /** What live changes are remembered against: the profile, or what the session was last saved as. */
  baseline: ResolvedProfile;
  private markShown: () => void = () => undefined;
  private attached: vscode.Terminal | undefined;
  private removal: Promise<void> | undefined;

  constructor(
    readonly session: TtySession,
    public profile: ResolvedProfile,
    public origin: Origin,
    /** Opened through the API. It is that extension's to open again after a reload. */
    readonly isAnotherExtensions: boolean,
  ) {
    this.baseline = profile;
    this.api = createPublicSession(session, this) as Session;
    this.shown = new Promise((resolve) => (this.markShown = resolve));
  }

  get terminal(): vscode.Terminal {
    if (!this.attached) throw new Error(`${this.session.name} has no terminal yet.`);
    return this.attached;
  }

  set terminal(terminal: vscode.Terminal) {
    this.attached = terminal;
  }

  get isRemoved(): boolean {
    return this.removal !== undefined;
  }

  get options(): vscode.ExtensionTerminalOptions {
    const icon = this.profile.target.kind === 'program' ? 'terminal' : 'plug';
    return { name: this.session.name, pty: this, iconPath: new vscode.ThemeIcon(icon), isTransient: true };
  }

  get context(): Readonly<Partial<Record<string, boolean>>> {
    return this.gather((attachment) => attachment.context?.());
  }

  add(attachment: Attachment): void {
    this.attachments.push(attachment);
    Object.assign(this.api, attachment.api);
  }

  /** One object of what each feature says. */
  gather<Value>(ask: (attachment: Attachment) => Readonly<Record<string, Value>> | undefined): Record<string, Value> {
    return Object.fromEntries(this.attachments.flatMap((attachment) => Object.entries(ask(attachment) ?? {})));
  }

  async applyProfile(profile: ResolvedProfile): Promise<void> {
    const before = this.profile;
    this.profile = this.baseline = profile;
    for (const attachment of this.attachments) await attachment.profileChanged?.(before);
    await this.session.reconfigure(profile.settings);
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
