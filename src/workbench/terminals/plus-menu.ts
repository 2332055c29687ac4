import * as vscode from 'vscode';
import { Cancelled } from '../../base/timing';
import type { Assembly } from '../../engine';
import type { TerminalPresenter } from './presenter';
import type { Services } from '../feature';
import { showFailure } from '../ui/messages';

/** VS Code does not say when it fails to make the terminal, and until it has the port is ours with nothing to close. */
const LONGEST_WAIT_MS = 15_000;

/** The entry in the terminal's + menu. VS Code makes the terminal, so that it appears where it was asked for. */
export function registerPlusMenu(services: Services, presenter: TerminalPresenter): vscode.Disposable {
  return vscode.window.registerTerminalProfileProvider('serialTty.terminal', {
    provideTerminalProfile: (token) =>
      new Promise<vscode.TerminalProfile>((provide) => {
        const stopIfCancelled = () => {
          if (token.isCancellationRequested) throw new Cancelled('Cancelled.');
        };
        const createTerminal = (options: vscode.ExtensionTerminalOptions) => {
          stopIfCancelled();
          provide(new vscode.TerminalProfile(options));
          return terminalOf(options.pty, token);
        };
        import('../commands/open')
          .then(({ pickProfileOrPort }) => pickProfileOrPort(services))
          .then((request) => {
            // Opening alone can reset a board.
            stopIfCancelled();
            const present = (assembly: Assembly) => presenter.present(assembly, false, createTerminal);
            return services.engine.open('person', request, { presenter: { load: () => presenter.load(), present } });
          })
          .catch((error: unknown) => {
            showFailure(error);
            provide(vanishingTerminal());
          });
      }),
  });
}

function terminalOf(pty: vscode.Pseudoterminal, token: vscode.CancellationToken): Promise<vscode.Terminal> {
  const isOurs = ({ creationOptions }: vscode.Terminal) => 'pty' in creationOptions && creationOptions.pty === pty;
  let subscription: vscode.Disposable;
  return new Promise<vscode.Terminal>((resolve, reject) => {
    const cancel = () => reject(new Cancelled('Cancelled.'));
    const giveUp = () => reject(new Error('VS Code did not open the terminal, so the port was closed again.'));
    const timer = setTimeout(giveUp, LONGEST_WAIT_MS);
    subscription = vscode.Disposable.from(
      vscode.window.onDidOpenTerminal((terminal) => isOurs(terminal) && resolve(terminal)),
      vscode.window.onDidCloseTerminal((terminal) => isOurs(terminal) && cancel()),
      token.onCancellationRequested(cancel),
      { dispose: () => clearTimeout(timer) },
    );
  }).finally(() => void subscription.dispose());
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
