import * as vscode from 'vscode';
import type { SessionTerminal } from './session-terminal';

/** Each is a context key `serialTty.done.NAME`, for which a step of the walkthrough waits. */
type Step = 'demo' | 'speed' | 'profile' | 'port';

/** Ticks the walkthrough's steps by what happens to a session, whichever command, view or profile brought it about. */
export function watchFirstSteps(terminal: SessionTerminal): vscode.Disposable {
  const { session } = terminal;
  const done = new Set<Step>();
  let firstSpeed: number | undefined;

  function tick(step: Step): void {
    if (!done.has(step)) void vscode.commands.executeCommand('setContext', `serialTty.done.${step}`, true);
    done.add(step);
  }

  function look(): void {
    // Only a save parts these two. VS Code's own `onSettingChanged` does not tick a step for our setting.
    if (terminal.assembly.baseline !== terminal.profile) tick('profile');
    // The speeds of a detection, a check or the software on a pty of ours are not the user's choice.
    if (session.state !== 'connected' || session.refusal('person', 'transfer') || session.endpoint.kind !== 'device')
      return;
    tick(terminal.profile.target.kind === 'demo' ? 'demo' : 'port');
    firstSpeed ??= session.speed;
    if (session.speed !== firstSpeed) tick('speed');
  }

  look();
  return session.onDidChange(look);
}
