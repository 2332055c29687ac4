import * as vscode from 'vscode';
import { matchesWildcard } from '../session/wildcard';
import { showFailure } from './messages';
import type { Pane } from './pane';
import type { Panes } from './panes';

/** How long the lock stays open for a task that was announced, and then never started. */
const LONGEST_UNLOCKED_MS = 5000;

const setLocked = async ({ session }: Pane, locked: boolean) => session.connection.current?.link.setLocked(locked);

/**
 * Releases a port while a task or debug session named in its profile's `releaseDuring` runs.
 *
 * In a new terminal, VS Code announces a task well before its process starts. In a reused one it does so just after,
 * and the only earlier sign is a nameless shell execution. On that sign the lock is given up while reading goes on.
 * When the task's name is known, the port is either released or locked again.
 */
export function releaseDuringUploads(panes: Panes): vscode.Disposable {
  /** For each pane released here, the runs that still need its port. */
  const borrowers = new Map<Pane, Set<unknown>>();
  const unlocked = new Set<Pane>();
  const taskNames = new Set<string>();
  const usedTerminals = new WeakSet<vscode.Terminal>();
  let relockTimer: NodeJS.Timeout | undefined;

  async function lend(pane: Pane, run: unknown, name: string): Promise<void> {
    // One that the user released stays the user's to resume.
    const runs = pane.session.canRelease ? new Set() : borrowers.get(pane);
    if (!runs) return;
    borrowers.set(pane, runs.add(run));
    unlocked.delete(pane);
    await pane.session.connection.release(name).catch(showFailure);
  }

  async function begin(run: unknown, name: string, alias = name): Promise<void> {
    const isNamed = ({ profile }: Pane) =>
      profile.releaseDuring.some((pattern) => matchesWildcard(pattern, name) || matchesWildcard(pattern, alias));
    await Promise.all(panes.live.filter(isNamed).map((pane) => lend(pane, run, name)));
  }

  function end(run: unknown): void {
    for (const [pane, runs] of borrowers) {
      if (!runs.delete(run) || runs.size > 0) continue;
      borrowers.delete(pane);
      if (pane.session.state !== 'closed') pane.session.connection.resume({ unasked: true }).catch(showFailure);
    }
  }

  function unlock(): void {
    for (const pane of panes.live.filter(({ profile }) => profile.releaseDuring.length > 0)) {
      unlocked.add(pane);
      // A port that cannot be unlocked is being closed.
      setLocked(pane, false).catch(() => undefined);
    }
    clearTimeout(relockTimer);
    if (unlocked.size > 0) relockTimer = setTimeout(relock, LONGEST_UNLOCKED_MS);
  }

  function relock(): void {
    clearTimeout(relockTimer);
    for (const pane of unlocked) {
      // Whoever took the lock meanwhile has the port. Resuming waits until it is free.
      setLocked(pane, true).catch(() => lend(pane, pane, 'another program').then(() => end(pane)));
    }
    unlocked.clear();
  }

  return vscode.Disposable.from(
    vscode.window.onDidStartTerminalShellExecution(({ terminal }) => {
      const title = terminal.creationOptions.name ?? '';
      const isReused = usedTerminals.has(terminal);
      usedTerminals.add(terminal);
      if (isReused && [...taskNames].some((name) => title.includes(name))) unlock();
    }),
    vscode.tasks.onDidStartTask(({ execution }) => {
      const { name, source } = execution.task;
      taskNames.add(name);
      void begin(execution, name, `${source}: ${name}`);
      relock();
    }),
    vscode.tasks.onDidEndTask(({ execution }) => end(execution)),
    // VS Code waits for a tracker before it starts the adapter, and after the preLaunchTask, which may fail.
    vscode.debug.registerDebugAdapterTrackerFactory('*', {
      async createDebugAdapterTracker(debugSession) {
        await begin(debugSession.id, debugSession.configuration.name);
        return { onError: () => end(debugSession.id), onExit: () => end(debugSession.id) };
      },
    }),
    vscode.debug.onDidTerminateDebugSession((debugSession) => end(debugSession.id)),
    { dispose: () => clearTimeout(relockTimer) },
  );
}
