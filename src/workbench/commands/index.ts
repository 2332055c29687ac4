import * as vscode from 'vscode';
import { showFailure } from '../messages';
import type { Commands, Services } from './services';

export interface Manifest {
  readonly contributes: { readonly commands: readonly { readonly command: string }[] };
}

/** Registers the manifest's commands. Their code is loaded when the first one runs. */
export function registerCommands(services: Services, { contributes }: Manifest): vscode.Disposable {
  let commands: Promise<Commands> | undefined;

  async function run(id: string, argument: unknown): Promise<string | undefined> {
    try {
      commands ??= import('./all').then(({ allCommands }) => allCommands(services));
      const command = (await commands)[id.slice('serialTty.'.length)];
      if (!command) throw new Error(`The command ${id} has no code.`);
      await command(argument);
      // As `${command:…}` in a task, text lets the task go on, and nothing cancels it.
      return '';
    } catch (error) {
      showFailure(error);
      return undefined;
    }
  }

  return vscode.Disposable.from(
    ...contributes.commands.map(({ command }) =>
      vscode.commands.registerCommand(command, (argument: unknown) => run(command, argument)),
    ),
  );
}
