import * as vscode from 'vscode';
import { PROFILES_SETTING } from '../../engine/profile-store';

/** Calls `changed` whenever the profiles may have. */
export function watchProfiles(changed: () => void): vscode.Disposable {
  const platformio = vscode.workspace.createFileSystemWatcher('**/platformio*.ini');
  return vscode.Disposable.from(
    platformio,
    platformio.onDidChange(changed),
    platformio.onDidCreate(changed),
    platformio.onDidDelete(changed),
    vscode.workspace.onDidChangeWorkspaceFolders(changed),
    vscode.workspace.onDidGrantWorkspaceTrust(changed),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(PROFILES_SETTING) && changed()),
  );
}
