import * as vscode from 'vscode';
import type { Party, TtySession } from '../../session';
import flashingFields from './fields';
import { matchesWildcard } from './wildcard';
import { showFailure } from '../../workbench/ui/messages';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import type { Terminals } from '../../workbench/terminals/terminals';

/** How long the lock stays open for a task that was announced, and then never started. */
const LONGEST_UNLOCKED_MS = 5000;

const patternsOf = ({ profile }: SessionTerminal) => profile.settingsOf(flashingFields);

/**
 * Releases a port while a task or debug session named in its profile's `releaseDuring` runs.
 *
 * In a new terminal, VS Code announces a task well before its process starts. In a reused one it does so just after,
 * and the only earlier sign is a nameless shell execution. On that sign the lock is given up while reading goes on.
 * When the task's name is known, the port is either released or locked again.
 */
export function releaseDuringUploads(terminals: Terminals): vscode.Disposable {
  /** For each task or debug session under way, the ports that it holds. */
  const runs = new Map<unknown, Party & { readonly sessions: TtySession[] }>();
  const unlocked = new Set<TtySession>();
  const taskNames = new Set<string>();
  const usedTerminals = new WeakSet<vscode.Terminal>();
  let relockTimer: NodeJS.Timeout | undefined;

  async function begin(run: unknown, name: string, alias = name): Promise<void> {
    const isNamed = (terminal: SessionTerminal) =>
      patternsOf(terminal).some((pattern) => matchesWildcard(pattern, name) || matchesWildcard(pattern, alias));
    const named = terminals.live.filter(isNamed).map(({ session }) => session);
    await hold(
      run,
      name,
      named.filter(({ endpoint }) => endpoint.kind === 'device'),
    );
  }

  async function hold(run: unknown, name: string, sessions: TtySession[]): Promise<void> {
    if (runs.has(run)) return;
    const task = { role: 'task', name, sessions } as const;
    runs.set(run, task);
    for (const session of sessions) {
      unlocked.delete(session);
      // The uploader does not wait, and this takes one call where closing takes several.
      session.setLocked(false).catch(() => undefined);
    }
    await Promise.all(sessions.map((session) => session.by(task).release().catch(showFailure)));
  }

  function end(run: unknown): void {
    const task = runs.get(run);
    runs.delete(run);
    if (task) for (const session of task.sessions) session.by(task).resume().catch(showFailure);
  }

  function unlock(): void {
    for (const { session } of terminals.live.filter((terminal) => patternsOf(terminal).length > 0)) {
      unlocked.add(session);
      // A port that cannot be unlocked is being closed.
      session.setLocked(false).catch(() => undefined);
    }
    clearTimeout(relockTimer);
    if (unlocked.size > 0) relockTimer = setTimeout(relock, LONGEST_UNLOCKED_MS);
  }

  function relock(): void {
    clearTimeout(relockTimer);
    for (const session of unlocked) {
      // Whoever took the lock meanwhile has the port. Resuming waits until it is free.
      session.setLocked(true).catch(() => hold(session, 'another program', [session]).then(() => end(session)));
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
