import * as vscode from 'vscode';
import { showFailure } from '../messages';
import { lineCommands } from './line';
import { openCommands } from './open';
import { profileCommands } from './profiles';
import { sendCommands } from './send';
import type { Services } from './services';
import { sessionCommands } from './session';
import { toolCommands } from './tools';
import { viewCommands } from './view';

export function registerCommands(services: Services): vscode.Disposable {
  const groups = [
    openCommands,
    sessionCommands,
    lineCommands,
    profileCommands,
    viewCommands,
    sendCommands,
    toolCommands,
  ];
  const commands = groups.flatMap((group) => Object.entries(group(services)));
  return vscode.Disposable.from(
    ...commands.map(([id, run]) =>
      vscode.commands.registerCommand(`serialTty.${id}`, async (argument: unknown) => {
        try {
          await run(argument);
          // As `${command:…}` in a task, text lets the task go on, and nothing cancels it.
          return '';
        } catch (error) {
          showFailure(error);
          return undefined;
        }
      }),
    ),
  );
}
