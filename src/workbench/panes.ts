import * as vscode from 'vscode';
import type { Pane } from './pane';

/** Our panes, which of them is the active one, and the context keys that follow from that. */
export class Panes implements vscode.Disposable {
  /** The most recently active last. */
  private byRecency: Pane[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** A pane came, went, became active or changed. */
  readonly onDidChange = this.changed.event;
  private readonly context = new Map<string, unknown>();
  private readonly subscription = vscode.Disposable.from(
    vscode.window.onDidChangeActiveTerminal((terminal) => {
      const pane = this.of(terminal);
      if (pane) this.byRecency = [...this.byRecency.filter((other) => other !== pane), pane];
      this.announce();
    }),
    // A terminal that is killed before it has opened does not tell its pseudoterminal.
    vscode.window.onDidCloseTerminal((terminal) => void this.of(terminal)?.remove()),
  );

  get all(): Pane[] {
    return this.byRecency.toSorted((a, b) => a.id - b.id);
  }

  get live(): Pane[] {
    return this.all.filter(({ session }) => session.state !== 'closed');
  }

  /** It stays active while another kind of terminal is in front, such as an upload task's. */
  get active(): Pane | undefined {
    return (
      this.of(vscode.window.activeTerminal) ?? this.byRecency.findLast(({ session }) => session.state !== 'closed')
    );
  }

  of(terminal: unknown): Pane | undefined {
    return this.byRecency.find((pane) => pane.terminal === terminal);
  }

  add(pane: Pane): void {
    const subscriptions = [
      pane.session.onDidChange(() => this.announce()),
      pane.session.waits.onDidChange(() => this.announce()),
    ];
    pane.onDidRemove(() => {
      for (const subscription of subscriptions) subscription.dispose();
      this.byRecency = this.byRecency.filter((other) => other !== pane);
      this.announce();
    });
    this.byRecency.push(pane);
    this.announce();
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.byRecency.map(({ session }) => session.close()));
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private announce(): void {
    const session = this.active?.session;
    const port = session?.connection.current?.link.port;
    this.setContext({
      paneInFront: this.of(vscode.window.activeTerminal) !== undefined,
      hasPane: session !== undefined,
      live: session !== undefined && session.state !== 'closed',
      connected: port !== undefined,
      hasLines: port !== undefined && !port.unable.lines,
      canBreak: port !== undefined && !port.unable.break,
      canRelease: this.live.some((pane) => pane.session.canRelease),
      canResume: this.live.some((pane) => pane.session.state !== 'connected'),
      logging: session?.recorder.logSettings !== undefined,
      hasMacros: (this.active?.profile.macros.size ?? 0) > 0,
      outputHeld: session?.pane.discipline.outputHeld ?? false,
      waiting: (session?.waits.all.length ?? 0) > 0,
    });
    this.changed.fire();
  }

  private setContext(keys: Record<string, boolean>): void {
    for (const [key, value] of Object.entries(keys)) {
      if (this.context.get(key) === value) continue;
      this.context.set(key, value);
      void vscode.commands.executeCommand('setContext', `serialTty.${key}`, value);
    }
  }
}
