import * as vscode from 'vscode';

const SETTING = 'serialTty.keysToDevice';

/**
 * The manifest binds each Ctrl+letter under a context key, which this keeps in step with the setting.
 * A terminal hands a key to its process when the binding that wins is not one that VS Code keeps for itself.
 */
export function followKeySetting(): vscode.Disposable {
  let letters: string[] = [];
  const setAll = (sends: boolean) => {
    for (const letter of letters) void vscode.commands.executeCommand('setContext', `serialTty.sends.${letter}`, sends);
  };
  const update = () => {
    setAll(false);
    const keys = [vscode.workspace.getConfiguration().get<unknown>(SETTING)].flat();
    letters = keys.flatMap((key) => /^ctrl\+([a-z])$/.exec(String(key).toLowerCase())?.[1] ?? []);
    setAll(true);
  };
  update();
  return vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SETTING) && update());
}
