import * as vscode from 'vscode';
import type { SessionTerminal } from './session-terminal';

/** Our terminals, which of them is the active one, and the context keys that follow from that. */
export class Terminals implements vscode.Disposable {
  /** The most recently active last. */
  private byRecency: SessionTerminal[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** One came, went, became active or changed. */
  readonly onDidChange = this.changed.event;
  private readonly context = new Map<string, unknown>();
  private readonly subscription = vscode.Disposable.from(
    vscode.window.onDidChangeActiveTerminal((terminal) => {
      const ours = this.of(terminal);
      if (ours) this.byRecency = [...this.byRecency.filter((other) => other !== ours), ours];
      this.announce();
    }),
    // A terminal that is killed before it has opened does not tell its pseudoterminal.
    vscode.window.onDidCloseTerminal((terminal) => void this.of(terminal)?.remove()),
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
    ];
    terminal.onDidRemove(() => {
      for (const subscription of subscriptions) subscription.dispose();
      this.byRecency = this.byRecency.filter((other) => other !== terminal);
      this.announce();
    });
    this.byRecency.push(terminal);
    this.announce();
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled(this.byRecency.map(({ session }) => session.close()));
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private announce(): void {
    const { active } = this;
    const [session, unable] = [active?.session, active?.session.unable];
    this.setContext({
      // Keys that no feature speaks of now, as when there is no session, are false.
      ...Object.fromEntries([...this.context.keys()].map((key) => [key, false])),
      ...active?.context,
      paneInFront: this.of(vscode.window.activeTerminal) !== undefined,
      hasPane: session !== undefined,
      live: session !== undefined && session.state !== 'closed',
      connected: unable !== undefined,
      hasLines: unable !== undefined && !unable.lines,
      canBreak: unable !== undefined && !unable.break,
      canRelease: this.live.some((terminal) => terminal.session.canRelease),
      canResume: this.live.some((terminal) => terminal.session.state !== 'connected'),
      outputHeld: session?.pane.discipline.outputHeld ?? false,
      waiting: (session?.waits.all.length ?? 0) > 0,
    });
    this.changed.fire();
  }

  private setContext(keys: Partial<Record<string, boolean>>): void {
    for (const [key, value] of Object.entries(keys)) {
      if (this.context.get(key) === value) continue;
      this.context.set(key, value);
      void vscode.commands.executeCommand('setContext', `serialTty.${key}`, value);
    }
  }
}
