import * as vscode from 'vscode';
import { showFailure } from '../ui/messages';
import type { Opener } from '../terminals/opener';
import type { SessionTerminal } from '../terminals/session-terminal';
import type { Terminals } from '../terminals/terminals';
import type { ProfileStore } from './profile-store';
import type { RememberedSession } from './remembered';

const SESSIONS_KEY = 'sessions';

/** Opens what belongs in a new window: the sessions from before a reload, and the `autoOpen` profiles. */
export class Startup implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[] = [];
  private stored = '';
  private isRestoring = false;
  private isDisposed = false;
  /** After activation, which should not wait for the profile schema to load. */
  private readonly begin = setTimeout(() => this.runWhenTrusted());

  constructor(
    private readonly terminals: Terminals,
    private readonly profiles: ProfileStore,
    private readonly opener: Opener,
    private readonly memory: vscode.Memento,
  ) {}

  /** From here on nothing is stored, so that sessions closed by a reload are still remembered. */
  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.begin);
    for (const subscription of this.subscriptions.splice(0)) subscription.dispose();
  }

  /** VS Code asks for trust before it opens any terminal, and that question should not come unasked. */
  private runWhenTrusted(): void {
    const run = () => void this.run().catch(showFailure);
    if (vscode.workspace.isTrusted) run();
    else this.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(run));
  }

  private async run(): Promise<void> {
    const { remember, restore } = await import('./remembered');
    this.isRestoring = true;
    this.subscriptions.push(this.terminals.onDidChange(() => this.store(remember)));
    for (const session of this.memory.get<RememberedSession[]>(SESSIONS_KEY, []))
      if (!this.isDisposed) await restore(this.opener, session).catch(showFailure);
    this.isRestoring = false;
    await this.autoOpen();
    this.store(remember);
  }

  private async autoOpen(): Promise<void> {
    const all = await this.profiles.all();
    this.profiles.reportProblems(all);
    for (const { id, resolved } of all) {
      if (!resolved?.autoOpen || this.isDisposed) continue;
      const isOpen = this.terminals.live.some(({ origin }) => origin.id === id);
      if (!isOpen) await this.opener.open(id, { actor: 'reflex', unasked: true }).catch(showFailure);
    }
  }

  private store(remember: (terminal: SessionTerminal) => RememberedSession): void {
    // Another reload would forget the sessions that are not back yet.
    if (this.isRestoring || this.isDisposed) return;
    const comesBack = ({ profile, isAnotherExtensions }: SessionTerminal) =>
      profile.target.kind !== 'program' && !isAnotherExtensions;
    const sessions = this.terminals.live.filter(comesBack).map(remember);
    const text = JSON.stringify(sessions);
    if (text === this.stored) return;
    this.stored = text;
    // If VS Code refuses, as it does while the window closes, the next change tries again.
    this.memory.update(SESSIONS_KEY, sessions).then(undefined, () => (this.stored = ''));
  }
}
