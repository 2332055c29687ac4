import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** Beside what is being edited, if anything is. */
export const columnForPage = (): vscode.ViewColumn =>
  vscode.window.tabGroups.activeTabGroup.activeTab ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;

/** Shows the bundle `dist/pages/NAME`. The page holds no data: all of that arrives in messages. */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, name: string, title: string): void {
  const folder = vscode.Uri.joinPath(extensionUri, 'dist', 'pages');
  const address = (extension: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(folder, `${name}.${extension}`)).toString();
  const nonce = randomUUID();
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="stylesheet" href="${address('css')}">
  </head>
  <body><script nonce="${nonce}" src="${address('js')}"></script></body>
</html>`;
}
