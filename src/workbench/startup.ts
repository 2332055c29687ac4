import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { DeviceIdentity, OutputLines } from '../ports';
import type { LogSettings, SessionSettings, ViewSettings } from '../session';
import { changeWords, difference, parseStty, withChange, type LineEnding } from '../termios';
import { showFailure } from './messages';
import type { Opener } from './opener';
import type { Pane } from './pane';
import type { Panes } from './panes';
import type { ProfileStore } from './profile-store';

const SESSIONS_KEY = 'sessions';

/** Stored by released versions: add fields, and change none. */
interface RememberedSession {
  /** A profile's name, or a whole profile. */
  readonly request: unknown;
  readonly identity?: DeviceIdentity;
  readonly released: boolean;
  /** What was changed live. The first two are stty words. */
  readonly port: string;
  readonly pane: string;
  readonly lines: OutputLines;
  readonly lineEnding?: LineEnding | 'unset';
  readonly view?: ViewSettings;
  /** Null if the profile's log was stopped. */
  readonly log?: LogSettings | null;
}

/** Opens what belongs in a new window: the sessions from before a reload, and the `autoOpen` profiles. */
export class Startup implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[] = [];
  private stored = '';
  /** After activation, which should not wait for the profile schema to load. */
  private readonly begin = setTimeout(() => this.runWhenTrusted());

  constructor(
    private readonly panes: Panes,
    private readonly profiles: ProfileStore,
    private readonly opener: Opener,
    private readonly memory: vscode.Memento,
  ) {}

  /** From here on nothing is stored, so that sessions closed by a reload are still remembered. */
  dispose(): void {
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
    const remembered = this.memory.get<RememberedSession[]>(SESSIONS_KEY, []);
    this.subscriptions.push(this.panes.onDidChange(() => this.store()));
    for (const session of remembered) await this.restore(session).catch(showFailure);
    await this.autoOpen();
    this.store();
  }

  private async autoOpen(): Promise<void> {
    const all = await this.profiles.all();
    this.profiles.reportProblems(all);
    for (const { id, resolved } of all) {
      if (!resolved?.autoOpen) continue;
      const isOpen = this.panes.live.some(({ origin }) => origin.profileId === id);
      if (!isOpen) await this.opener.open(id, { unasked: true }).catch(showFailure);
    }
  }

  private async restore(remembered: RememberedSession): Promise<void> {
    const { request, identity, released, port, pane, lines, lineEnding, view, log } = remembered;
    const adjust = (settings: SessionSettings): SessionSettings => ({
      ...settings,
      port: { ...settings.port, ...parseStty(port) },
      lines: { ...settings.lines, ...lines },
      log: log === undefined ? settings.log : (log ?? undefined),
      pane: {
        ...settings.pane,
        view: view ?? settings.pane.view,
        termios: withChange(settings.pane.termios, parseStty(pane)),
        lineEnding: lineEnding === 'unset' ? undefined : (lineEnding ?? settings.pane.lineEnding),
      },
    });
    await this.opener.open(request, { unasked: true, restored: { identity, released, adjust } });
  }

  private store(): void {
    const sessions = this.panes.live.filter(({ profile }) => profile.target.kind !== 'program').map(remember);
    const text = JSON.stringify(sessions);
    if (text === this.stored) return;
    this.stored = text;
    void this.memory.update(SESSIONS_KEY, sessions);
  }
}

function remember({ session, origin, profile }: Pane): RememberedSession {
  const { endpoint, lines, attributes } = session.connection;
  const { termios, lineEnding, view } = profile.settings.pane;
  const log = session.recorder.logSettings;
  return {
    request: origin.profileId ?? origin.written,
    identity: endpoint.identity,
    released: session.state === 'released',
    port: changeWords(difference(session.connection.attributesWith(profile.settings.port), attributes)).join(' '),
    pane: changeWords(difference(termios, session.pane.termios)).join(' '),
    lines,
    lineEnding: session.pane.lineEnding === lineEnding ? undefined : (session.pane.lineEnding ?? 'unset'),
    view: isDeepStrictEqual(session.pane.view, view) ? undefined : session.pane.view,
    log: isDeepStrictEqual(log, profile.settings.log) ? undefined : (log ?? null),
  };
}
