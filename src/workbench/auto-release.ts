import * as vscode from 'vscode';
import { matchesWildcard } from '../session';
import { showFailure } from './messages';
import type { Pane } from './pane';
import type { Panes } from './panes';

/** Releases a port while a task or debug session named in its profile's `releaseDuring` runs. */
export function releaseDuringUploads(panes: Panes): vscode.Disposable {
  /** For each pane released here, the runs that still need its port. */
  const borrowers = new Map<Pane, Set<unknown>>();

  async function begin(run: unknown, names: readonly string[]): Promise<void> {
    const affected = panes.live.filter(
      (pane) =>
        // One that the user released stays the user's to resume.
        (pane.session.canRelease || borrowers.has(pane)) &&
        pane.profile.releaseDuring.some((pattern) => names.some((name) => matchesWildcard(pattern, name))),
    );
    for (const pane of affected) borrowers.set(pane, (borrowers.get(pane) ?? new Set()).add(run));
    await Promise.all(affected.map(({ session }) => session.connection.release(names[0]).catch(showFailure)));
  }

  function end(run: unknown): void {
    for (const [pane, runs] of borrowers) {
      if (!runs.delete(run) || runs.size > 0) continue;
      borrowers.delete(pane);
      if (pane.session.state !== 'closed') pane.session.connection.resume({ unasked: true }).catch(showFailure);
    }
  }

  return vscode.Disposable.from(
    vscode.tasks.onDidStartTask(({ execution }) => {
      const { name, source } = execution.task;
      void begin(execution, [name, `${source}: ${name}`]);
    }),
    vscode.tasks.onDidEndTask(({ execution }) => end(execution)),
    // VS Code waits for a tracker before it starts the adapter, and after the preLaunchTask, which may fail.
    vscode.debug.registerDebugAdapterTrackerFactory('*', {
      async createDebugAdapterTracker(debugSession) {
        await begin(debugSession.id, [debugSession.configuration.name]);
        return { onError: () => end(debugSession.id), onExit: () => end(debugSession.id) };
      },
    }),
    vscode.debug.onDidTerminateDebugSession((debugSession) => end(debugSession.id)),
  );
}
