import type { Assembly, Engine } from '../../engine';
import type { Party, TtySession } from '../../session';
import fields from './fields';
import { matchesWildcard } from './wildcard';

/** The lock stays open this long for a task that was announced, and then never started. */
const LONGEST_UNLOCKED_MS = 5000;

const patternsOf = ({ profile }: Assembly) => profile.settingsOf(fields);

/** Releases a port while a task or a debug session that its profile names in `releaseDuring` runs. */
export class Uploads {
  /** Each run that is under way has the ports that it holds. */
  private readonly runs = new Map<unknown, Party & { readonly sessions: TtySession[] }>();
  private readonly unlocked = new Set<TtySession>();
  private relockTimer: NodeJS.Timeout | undefined;

  constructor(private readonly engine: Engine) {}

  async begin(run: unknown, name: string, alias = name): Promise<void> {
    const isNamed = (assembly: Assembly) =>
      patternsOf(assembly).some((pattern) => matchesWildcard(pattern, name) || matchesWildcard(pattern, alias));
    const named = this.engine.live.filter(isNamed).map(({ session }) => session);
    const devices = named.filter(({ endpoint }) => endpoint.kind === 'device');
    await this.hold(run, name, devices);
  }

  end(run: unknown): void {
    const task = this.runs.get(run);
    this.runs.delete(run);
    if (task) for (const session of task.sessions) session.by(task).resume().catch(this.engine.report);
  }

  /** A task is about to run whose name is not known yet. Its uploader can open the port, while reading goes on. */
  unlock(): void {
    for (const { session } of this.engine.live.filter((assembly) => patternsOf(assembly).length > 0)) {
      this.unlocked.add(session);
      // A port that cannot be unlocked is being closed.
      session.setLocked(false).catch(() => undefined);
    }
    clearTimeout(this.relockTimer);
    if (this.unlocked.size > 0) this.relockTimer = setTimeout(() => this.relock(), LONGEST_UNLOCKED_MS);
  }

  relock(): void {
    clearTimeout(this.relockTimer);
    for (const session of this.unlocked) {
      // Whoever took the lock meanwhile has the port. Resuming waits until it is free.
      const giveWay = () => this.hold(session, 'another program', [session]).then(() => this.end(session));
      session.setLocked(true).catch(giveWay);
    }
    this.unlocked.clear();
  }

  dispose(): void {
    clearTimeout(this.relockTimer);
  }

  private async hold(run: unknown, name: string, sessions: TtySession[]): Promise<void> {
    if (this.runs.has(run)) return;
    const task = { role: 'task', name, sessions } as const;
    this.runs.set(run, task);
    for (const session of sessions) {
      this.unlocked.delete(session);
      // The uploader does not wait, and this takes one call where closing takes several.
      session.setLocked(false).catch(() => undefined);
    }
    await Promise.all(sessions.map((session) => session.by(task).release().catch(this.engine.report)));
  }
}
