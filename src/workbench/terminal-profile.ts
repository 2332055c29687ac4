import * as vscode from 'vscode';
import type { Services } from './commands/services';
import { showFailure } from './messages';

/** The entry in the terminal's + menu. VS Code makes the terminal, so that it appears where it was asked for. */
export function registerTerminalProfile(services: Services): vscode.Disposable {
  return vscode.window.registerTerminalProfileProvider('serialTty.terminal', {
    provideTerminalProfile: () =>
      new Promise<vscode.TerminalProfile>((provide) => {
        const createTerminal = (options: vscode.ExtensionTerminalOptions) => {
          provide(new vscode.TerminalProfile(options));
          return terminalOf(options.pty);
        };
        import('./commands/open')
          .then(({ pickProfileOrPort }) => pickProfileOrPort(services))
          .then((request) => services.opener.open(request, { createTerminal }))
          .catch((error: unknown) => {
            showFailure(error);
            provide(vanishingTerminal());
          });
      }),
  });
}

function terminalOf(pty: vscode.Pseudoterminal): Promise<vscode.Terminal> {
  return new Promise((resolve) => {
    const subscription = vscode.window.onDidOpenTerminal((terminal) => {
      if (!('pty' in terminal.creationOptions) || terminal.creationOptions.pty !== pty) return;
      subscription.dispose();
      resolve(terminal);
    });
  });
}

/** A provider that returns nothing gets an error notification, even when the user only pressed Escape. */
function vanishingTerminal(): vscode.TerminalProfile {
  const closed = new vscode.EventEmitter<void>();
  const pty = {
    onDidWrite: new vscode.EventEmitter<string>().event,
    onDidClose: closed.event,
    open: () => closed.fire(),
    close: () => closed.dispose(),
  };
  return new vscode.TerminalProfile({ name: 'Serial TTY', pty, isTransient: true });
}
