import * as vscode from 'vscode';
import { asLabel } from './messages';
import type { Terminals } from '../terminals/terminals';

const WAIT_REFRESH_MS = 250;
const STATE_ICONS = { connected: 'plug', waiting: 'watch', released: 'debug-pause', closed: 'debug-disconnect' };

export const stateIcon = (state: keyof typeof STATE_ICONS): string => STATE_ICONS[state];

function createItem(id: string, name: string, priority: number, command: string): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Left, priority);
  return Object.assign(item, { name, command });
}

function display(item: vscode.StatusBarItem, text: string | undefined, tooltip: string): void {
  if (text === undefined) return item.hide();
  Object.assign(item, { text, tooltip }).show();
}

/** The active pane's port and settings, and whatever is holding it up. */
export class StatusBar implements vscode.Disposable {
  private readonly port = createItem('port', 'Serial TTY', 3, 'serialTty.editAttributes');
  private readonly held = createItem('held', 'Serial TTY: Held Output', 2, 'serialTty.resumeOutput');
  private readonly waiting = createItem('waiting', 'Serial TTY: Waiting', 1, 'serialTty.endWait');
  private readonly sending = createItem('sending', 'Serial TTY: Sending', 1, 'serialTty.cancelSending');
  private readonly viewing = createItem('view', 'Serial TTY: View', 2, 'serialTty.setView');
  private readonly subscription: vscode.Disposable;
  private refresh: NodeJS.Timeout | undefined;

  constructor(private readonly terminals: Terminals) {
    this.held.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
    this.subscription = vscode.Disposable.from(
      this.port,
      this.held,
      this.waiting,
      this.sending,
      this.viewing,
      terminals.onDidChange(() => this.update()),
    );
  }

  dispose(): void {
    clearTimeout(this.refresh);
    this.subscription.dispose();
  }

  private update(): void {
    const { active } = this.terminals;
    const session = active?.session;
    const [wait] = session?.waits.all ?? [];
    const summary = session && `$(${stateIcon(session.state)}) ${asLabel(session.name)}: ${session.condition}`;
    display(this.port, summary, `${session?.address ?? ''}: edit terminal attributes`);
    display(
      this.held,
      session?.pane.discipline.outputHeld ? '$(debug-pause) Output held' : undefined,
      'Resume output (Ctrl+Q)',
    );
    display(this.waiting, wait && `$(sync~spin) ${wait.bytesLeft().toLocaleString('en')} bytes left`, wait?.what ?? '');

    const queued = session?.queuedBytes ?? 0;
    const sending = queued > 0 && !wait ? `$(arrow-up) Sending: ${queued.toLocaleString('en')} bytes left` : undefined;
    display(this.sending, sending, 'Cancel sending');
    const badges = active?.attachments.flatMap((attachment) => attachment.badges?.() ?? []);
    display(this.viewing, badges?.join(' '), 'Change what the pane shows');

    clearTimeout(this.refresh);
    if (wait || queued > 0) this.refresh = setTimeout(() => this.update(), WAIT_REFRESH_MS);
  }
}
