import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { onAbort } from '../base/timing';
import type { Host, Question } from '../engine/host';
import { PROFILES_SETTING } from '../engine/profile-store';
import type { Surroundings } from '../profiles';
import { ADVICE } from './advice';
import { asLabel, asMessage } from './ui/messages';
import { chooseAmong } from './ui/port-rows';
import { withProgress } from './ui/progress';
import { confirm } from './ui/prompts';
import { StepNotification } from './ui/step-display';

const SECRET_IS_KEPT = ' It is kept in VS Code\'s secret storage until you run "Serial TTY: Forget Secret…".';

export function surroundings(folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath): Surroundings {
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) => ({ name, path: uri.fsPath }));
  const trusted = vscode.workspace.isTrusted;
  return { platform: process.platform, env: process.env, home: homedir(), folder, folders, trusted };
}

function writtenProfiles(): ReturnType<Host['writtenProfiles']> {
  const inspect = (uri?: vscode.Uri) => vscode.workspace.getConfiguration(undefined, uri).inspect(PROFILES_SETTING);
  // With a single folder, its settings are the workspace's.
  const folders = (vscode.workspace.workspaceFile && vscode.workspace.workspaceFolders) ?? [];
  const levels = inspect();
  return {
    user: levels?.globalValue,
    workspace: levels?.workspaceValue,
    folders: Object.fromEntries(folders.map(({ uri }) => [uri.fsPath, inspect(uri)?.workspaceFolderValue])),
  };
}

async function ask({ title, prompt, isSecret }: Question, signal: AbortSignal): Promise<string | undefined> {
  const dismissal = new vscode.CancellationTokenSource();
  const unsubscribe = onAbort(signal, () => dismissal.cancel());
  const options = {
    title: asLabel(title),
    prompt: asMessage(isSecret ? prompt + SECRET_IS_KEPT : prompt),
    password: isSecret,
    ignoreFocusOut: true,
  };
  try {
    return await vscode.window.showInputBox(options, dismissal.token);
  } finally {
    unsubscribe();
    dismissal.dispose();
  }
}

const NOTIFIERS = { info: 'showInformationMessage', warning: 'showWarningMessage', error: 'showErrorMessage' } as const;

export const createHost = (context: vscode.ExtensionContext): Host => ({
  advice: ADVICE,
  userState: context.globalState,
  workspaceState: context.workspaceState,
  secrets: context.secrets,
  choosePort: chooseAmong,
  surroundings,
  writtenProfiles,
  setting: (name) => vscode.workspace.getConfiguration().get(name),
  ask,
  confirm,
  notify: (text, severity) => void vscode.window[NOTIFIERS[severity]](asMessage(text)),
  withProgress,
  showSteps: (session, cancel) => new StepNotification(session, cancel),
});
