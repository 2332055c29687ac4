import * as vscode from 'vscode';
import { asMessage } from './messages';
import type { Pane } from './pane';

/** Starts what a profile asks for beside its pane: the plot, and the watch for a wrong speed. */
export async function startTools(pane: Pane): Promise<void> {
  const { session } = pane;
  if (pane.profile.plot)
    void vscode.commands.executeCommand('serialTty.plot', { session: session.name, preserveFocus: true });

  const { watchForWrongSpeed } = await import('../session/baud/hint');
  watchForWrongSpeed(session, () => {
    if (!pane.profile.baudHint) return;
    const hint = asMessage(`What ${session.name} sends does not look like text. The speed may be wrong.`);
    void vscode.window
      .showInformationMessage(hint, 'Detect Baud Rate')
      .then((accepted) => accepted && vscode.commands.executeCommand('serialTty.detectBaudRate', pane));
  });
}
