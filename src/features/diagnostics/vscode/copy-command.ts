import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { textField } from '../../../workbench/commands/arguments';
import type { Services } from '../../../workbench/feature';
import { writeBugReport } from '../bug-report/bug-report';

export async function copyDiagnostics({ terminals, extensionUri }: Services): Promise<void> {
  const manifest: unknown = JSON.parse(await readFile(join(extensionUri.fsPath, 'package.json'), 'utf8'));
  const { appName, appHost, remoteName } = vscode.env;
  // In a browser, the remote's name is the server's address.
  const remote =
    remoteName === undefined ? 'local' : appHost === 'desktop' ? `remote (${remoteName})` : 'remote (in a browser)';
  const versions = [`Serial TTY ${textField(manifest, 'version')}`, `${appName} ${vscode.version}, ${remote}`];
  const sessions = terminals.live.map(({ session }) => session);
  await vscode.env.clipboard.writeText(await writeBugReport({ versions, sessions }));
  void vscode.window.showInformationMessage('Copied the diagnostics. Paste them into your bug report.');
}
