import * as vscode from 'vscode';
import type { Engine } from '../../../engine';
import { Uploads } from '../uploads';

/**
 * Tells the engine of VS Code's tasks and debug sessions.
 *
 * In a new terminal, VS Code announces a task well before its process starts. In a reused one it does so just after,
 * and the only earlier sign is a nameless shell execution. On that sign the lock is given up while reading goes on.
 * When the task's name is known, the port is either released or locked again.
 */
export function releaseDuringUploads(engine: Engine): vscode.Disposable {
  const uploads = new Uploads(engine);
  const taskNames = new Set<string>();
  const usedTerminals = new WeakSet<vscode.Terminal>();
  return vscode.Disposable.from(
    vscode.window.onDidStartTerminalShellExecution(({ terminal }) => {
      const title = terminal.creationOptions.name ?? '';
      const isReused = usedTerminals.has(terminal);
      usedTerminals.add(terminal);
      if (isReused && [...taskNames].some((name) => title.includes(name))) uploads.unlock();
    }),
    vscode.tasks.onDidStartTask(({ execution }) => {
      const { name, source } = execution.task;
      taskNames.add(name);
      void uploads.begin(execution, name, `${source}: ${name}`);
      uploads.relock();
    }),
    vscode.tasks.onDidEndTask(({ execution }) => uploads.end(execution)),
    // VS Code waits for a tracker before it starts the adapter, and after the preLaunchTask, which may fail.
    vscode.debug.registerDebugAdapterTrackerFactory('*', {
      async createDebugAdapterTracker(debugSession) {
        await uploads.begin(debugSession.id, debugSession.configuration.name);
        return { onError: () => uploads.end(debugSession.id), onExit: () => uploads.end(debugSession.id) };
      },
    }),
    vscode.debug.onDidTerminateDebugSession((debugSession) => uploads.end(debugSession.id)),
    uploads,
  );
}
