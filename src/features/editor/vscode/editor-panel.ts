import * as vscode from 'vscode';
import type { EditorSnapshot } from './protocol';
import { showFailure } from '../../../workbench/ui/messages';
import { columnForPage, loadPage } from '../../../workbench/ui/page-host';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import type { Terminals } from '../../../workbench/terminals/terminals';
import type { SessionEditor } from './session-editor';

const VIEW_TYPE = 'serialTty.editor';
const TITLE = 'Terminal Attributes';
/** Nothing announces another program's tcsetattr, or a modem line's change on every driver. */
const POLL_MS = 200;

/** The one editor tab. It follows the active pane, and reads the port only while it is visible. */
export class EditorPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private readonly editors = new WeakMap<SessionTerminal, SessionEditor>();
  private readonly subscription: vscode.Disposable;
  private poll: NodeJS.Timeout | undefined;
  private lastSent = '';
  private reading: 'no' | 'yes' | 'again' = 'no';

  constructor(
    private readonly terminals: Terminals,
    private readonly extensionUri: vscode.Uri,
  ) {
    this.subscription = vscode.Disposable.from(
      terminals.onDidChange(() => this.refresh()),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel) => Promise.resolve(this.adopt(panel)),
      }),
    );
  }

  show(): void {
    if (this.panel) this.panel.reveal();
    else this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, TITLE, columnForPage()));
  }

  dispose(): void {
    clearTimeout(this.poll);
    this.panel = undefined;
    this.subscription.dispose();
  }

  private adopt(panel: vscode.WebviewPanel): void {
    // A tab from before a reload is revived only when it is shown, which can be after a new one was made.
    this.panel?.dispose();
    this.panel = panel;
    loadPage(panel.webview, this.extensionUri, 'editor', TITLE);
    panel.webview.onDidReceiveMessage((message: unknown) => void this.receive(message).catch(showFailure));
    panel.onDidChangeViewState(() => this.refresh());
    panel.onDidDispose(() => {
      if (this.panel === panel) this.panel = undefined;
      clearTimeout(this.poll);
    });
  }

  private async receive(received: unknown): Promise<void> {
    const message = (await import('./messages')).checkMessage(received);
    if (message.type === 'ready') this.lastSent = '';
    else if (message.type === 'command') await vscode.commands.executeCommand(`serialTty.${message.command}`);
    else {
      const terminal = this.terminals.all.find(({ id }) => id === message.session);
      if (!terminal) throw new Error('That session is gone, so nothing was done.');
      await (await this.editorOf(terminal)).handle(message.request);
    }
    this.refresh();
  }

  private async editorOf(terminal: SessionTerminal): Promise<SessionEditor> {
    const { SessionEditor } = await import('./session-editor');
    const editor = this.editors.get(terminal) ?? new SessionEditor(terminal.id, terminal.session);
    this.editors.set(terminal, editor);
    return editor;
  }

  /** One read at a time, so that a slow driver is not buried in requests. */
  private refresh(): void {
    clearTimeout(this.poll);
    if (!this.panel?.visible) return;
    if (this.reading !== 'no') {
      this.reading = 'again';
      return;
    }
    this.reading = 'yes';
    void this.sendSnapshot().finally(() => {
      const again = this.reading === 'again';
      this.reading = 'no';
      if (again) this.refresh();
      else if (this.panel?.visible && this.terminals.active) this.poll = setTimeout(() => this.refresh(), POLL_MS);
    });
  }

  private async sendSnapshot(): Promise<void> {
    const { active, all } = this.terminals;
    const snapshot: EditorSnapshot = {
      session: active && (await (await this.editorOf(active)).view()),
      sessionIds: all.map(({ id }) => id),
    };
    const text = JSON.stringify(snapshot);
    if (text === this.lastSent) return;
    this.lastSent = text;
    void this.panel?.webview.postMessage(snapshot);
  }
}
