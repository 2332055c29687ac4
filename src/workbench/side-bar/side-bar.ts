import * as vscode from 'vscode';
import { errorMessage } from '../../ports/errors';
import { watchPorts } from '../../ports/watch-ports';
import { isCancellation } from '../../base/timing';
import type { Manifest, Services } from '../feature';
import type { SessionTerminal } from '../terminals/session-terminal';
import { showFailure } from '../ui/messages';
import { loadPage } from '../ui/page-host';
import { connect, portChoices } from './connect';
import { checkMessage } from './messages';
import type { Answer, HostMessage, PageRequest } from './protocol';
import { showSession, useControl, type ControlEntries } from './shown-session';

/** However fast bytes come, the page hears of them this often. */
const COUNTS_MS = 250;

/** The host's half of the Session view. It follows the active session, and nothing at all while it is hidden. */
export class SideBar implements vscode.Disposable {
  private readonly entries: ControlEntries;
  private readonly subscription: vscode.Disposable;
  private whileVisible: vscode.Disposable | undefined;
  /** The session's traffic, or with no session the list of ports. */
  private following: (vscode.Disposable & { readonly terminal?: SessionTerminal; recount?(): void }) | undefined;
  private refreshing: NodeJS.Immediate | undefined;
  private counting: NodeJS.Timeout | undefined;
  private listings = 0;
  private lastShown = '';

  constructor(
    private readonly view: vscode.WebviewView,
    manifests: readonly Manifest[],
    private readonly services: Services,
  ) {
    this.entries = new Map(manifests.flatMap(({ controls = {} }) => Object.entries(controls)));
    this.subscription = vscode.Disposable.from(
      view.onDidChangeVisibility(() => this.start()),
      view.webview.onDidReceiveMessage((message: unknown) => void this.receive(message).catch(showFailure)),
    );
    loadPage(view.webview, services.extensionUri, 'side-bar', 'Session');
  }

  dispose(): void {
    this.stop();
    this.subscription.dispose();
    this.post = () => undefined;
  }

  private post = (message: HostMessage): void => void this.view.webview.postMessage(message);

  private start(): void {
    this.stop();
    if (!this.view.visible) return;
    this.whileVisible = this.services.terminals.onDidChange(() => {
      this.refreshing ??= setImmediate(() => this.refresh());
    });
    this.refresh();
  }

  private stop(): void {
    clearImmediate(this.refreshing);
    this.whileVisible?.dispose();
    this.following?.dispose();
    this.whileVisible = this.following = this.refreshing = undefined;
    this.lastShown = '';
  }

  private refresh(): void {
    this.refreshing = undefined;
    const { active } = this.services.terminals;
    const terminal = active?.session.state === 'closed' ? undefined : active;
    if (terminal) this.show({ type: 'session', session: showSession(terminal, this.entries) });
    // A line typed without echo is counted, though it is no traffic.
    if (this.following && this.following.terminal === terminal) return this.following.recount?.();
    this.following?.dispose();
    this.following = terminal ? this.followCounts(terminal) : this.followPorts();
  }

  private followCounts(terminal: SessionTerminal) {
    const { session } = terminal;
    let told = 0;
    const total = () => session.counts.received + session.counts.sent;
    const tell = () => {
      this.counting = undefined;
      told = total();
      this.post({ type: 'counts', ...session.counts });
    };
    const recount = () => {
      if (total() !== told) this.counting ??= setTimeout(tell, COUNTS_MS);
    };
    const traffic = session.record.onEntry(recount);
    tell();
    const dispose = () => {
      traffic.dispose();
      clearTimeout(this.counting);
    };
    return { terminal, recount, dispose };
  }

  private followPorts() {
    const list = async () => {
      const listing = ++this.listings;
      const choices = await portChoices(this.services.memory);
      if (listing === this.listings) this.show({ type: 'ports', ...choices });
    };
    const stopWatching = watchPorts(() => void list());
    void list();
    const dispose = () => {
      this.listings++;
      stopWatching();
    };
    return { dispose };
  }

  private show(message: HostMessage): void {
    const text = JSON.stringify(message);
    if (text !== this.lastShown) this.post(message);
    this.lastShown = text;
  }

  private async receive(received: unknown): Promise<void> {
    const { call, request } = checkMessage(received);
    let answer: Answer;
    try {
      const result = await this.carryOut(request);
      answer = { text: typeof result === 'string' ? result : undefined };
    } catch (error) {
      answer = { failed: true, text: isCancellation(error) ? undefined : errorMessage(error) };
    }
    // First, so that a control which gives up its draft at the answer has the new value to show.
    if (this.whileVisible) this.refresh();
    this.post({ type: 'answer', call, ...answer });
  }

  /** Nothing is awaited on the way, so that messages are sent in the order in which they were typed. */
  private carryOut(request: PageRequest): unknown {
    switch (request.type) {
      case 'ready':
        return this.start();
      case 'connect':
        return connect(this.services, request.port, request.speed);
      case 'use': {
        const terminal = this.services.terminals.all.find(({ id }) => id === request.session);
        if (!terminal) throw new Error('That session is gone, so nothing was done.');
        return useControl(terminal, this.entries, request.control, request.input);
      }
    }
  }
}
