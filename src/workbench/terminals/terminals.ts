import * as vscode from 'vscode';
import { ContextKeys } from './context-keys';
import { watchFirstSteps } from './first-steps';
import type { SessionTerminal } from './session-terminal';

/** Our terminals, which of them is the active one, and the context keys that follow from that. */
export class Terminals implements vscode.Disposable {
  /** The most recently active last. */
  private byRecency: SessionTerminal[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** One came, went, became active or changed. */
  readonly onDidChange = this.changed.event;
  private readonly context = new ContextKeys();
  private readonly subscription = vscode.Disposable.from(
    vscode.window.onDidChangeActiveTerminal((terminal) => {
      const ours = this.of(terminal);
      if (ours) this.byRecency = [...this.byRecency.filter((other) => other !== ours), ours];
      this.announce();
    }),
    vscode.window.tabGroups.onDidChangeTabs(() => this.updateContext()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => this.updateContext()),
    // A terminal that is killed before it has opened does not tell its pseudoterminal.
    vscode.window.onDidCloseTerminal((terminal) => void this.of(terminal)?.assembly.remove()),
  );

  get all(): SessionTerminal[] {
    return this.byRecency.toSorted((a, b) => a.id - b.id);
  }

  get live(): SessionTerminal[] {
    return this.all.filter(({ session }) => session.state !== 'closed');
  }

  /** It stays active while another kind of terminal is in front, such as an upload task's. */
  get active(): SessionTerminal | undefined {
    return (
      this.of(vscode.window.activeTerminal) ?? this.byRecency.findLast(({ session }) => session.state !== 'closed')
    );
  }

  of(terminal: unknown): SessionTerminal | undefined {
    return this.byRecency.find((ours) => ours.terminal === terminal);
  }

  add(terminal: SessionTerminal): void {
    const subscriptions = [
      terminal.session.onDidChange(() => this.announce()),
      terminal.session.waits.onDidChange(() => this.announce()),
      watchFirstSteps(terminal),
    ];
    terminal.assembly.onDidRemove(() => {
      for (const subscription of subscriptions) subscription.dispose();
      this.byRecency = this.byRecency.filter((other) => other !== terminal);
      this.announce();
    });
    this.byRecency.push(terminal);
    this.announce();
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private announce(): void {
    this.updateContext();
    this.changed.fire();
  }

  private updateContext(): void {
    this.context.follow(this.active, this.of(vscode.window.activeTerminal), this.live);
  }
}
