import * as vscode from 'vscode';
import type { DecodedLine } from '../decode-text';

/** A terminal that shows decoded text, so that its rows can be clicked and copied as a session's can. */
export class DecodedPane implements vscode.Disposable {
  terminal: vscode.Terminal | undefined;
  /** Where the paths of its rows begin. */
  folder: string | undefined;

  show(lines: readonly DecodedLine[], folder: string | undefined): void {
    const output = new vscode.EventEmitter<string>();
    const shown = lines.flatMap(({ text, rows }) => [text, ...rows.map((row) => `\x1b[2m${row}\x1b[22m`)]);
    const pty = {
      onDidWrite: output.event,
      open: () => output.fire(`\x1b[?25l${shown.join('\r\n')}`),
      close: () => output.dispose(),
    };
    this.dispose();
    this.folder = folder;
    this.terminal = vscode.window.createTerminal({
      name: 'Decoded addresses',
      pty,
      iconPath: new vscode.ThemeIcon('bug'),
      isTransient: true,
    });
    this.terminal.show();
  }

  dispose(): void {
    this.terminal?.dispose();
  }
}
