import type { Subscription } from '../base/emitter';
import type { Assembly } from './assembly';
import type { Engine } from './engine';
import type { RememberedSession } from './remembered';

const SESSIONS_KEY = 'sessions';

/** Opens the sessions from before a reload and the `autoOpen` profiles, and keeps what is stored of them up to date. */
export class Startup {
  private subscription: Subscription | undefined;
  private stored = '';
  private isRestoring = false;
  private isDisposed = false;

  constructor(private readonly engine: Engine) {}

  async run(): Promise<void> {
    const { engine } = this;
    const { remember, restore } = await import('./remembered');
    this.isRestoring = true;
    this.subscription = engine.onDidChange(() => this.store(remember));
    for (const session of engine.host.workspaceState.get<RememberedSession[]>(SESSIONS_KEY, []))
      if (!this.isDisposed) await restore(engine, session).catch(engine.report);
    this.isRestoring = false;
    await this.autoOpen();
    this.store(remember);
  }

  /** From here on nothing is stored, so that sessions closed by a reload are still remembered. */
  dispose(): void {
    this.isDisposed = true;
    this.subscription?.dispose();
  }

  private async autoOpen(): Promise<void> {
    const { engine } = this;
    const all = await engine.profiles.all();
    engine.profiles.reportProblems(all);
    for (const { id, resolved } of all) {
      if (!resolved?.autoOpen || this.isDisposed) continue;
      const isOpen = engine.live.some(({ origin }) => origin.id === id);
      if (!isOpen) await engine.open('reflex', id, { unasked: true }).catch(engine.report);
    }
  }

  private store(remember: (assembly: Assembly) => RememberedSession): void {
    // Another reload would forget the sessions that are not back yet.
    if (this.isRestoring || this.isDisposed) return;
    const comesBack = ({ profile, isTransient }: Assembly) => profile.target.kind !== 'program' && !isTransient;
    const sessions = this.engine.live.filter(comesBack).map(remember);
    const text = JSON.stringify(sessions);
    if (text === this.stored) return;
    this.stored = text;
    // If the host refuses, as VS Code does while a window closes, the next change tries again.
    this.engine.host.workspaceState.update(SESSIONS_KEY, sessions).then(undefined, () => (this.stored = ''));
  }
}
