import * as vscode from 'vscode';
import { journal, type JournalEntry } from '../../../ports/journal';
import { Cancelled } from '../../../session';
import type { Glue, Services } from '../../../workbench/feature';

const LEVELS = { detail: 'debug', info: 'info', warning: 'warn' } as const;

/** This loads with the first session, so the commands' own code waits until they are run. */
export default function diagnostics(services: Services): Glue {
  const channel = vscode.window.createOutputChannel('Serial TTY', { log: true });
  const write = ({ severity, text }: JournalEntry) => channel[LEVELS[severity]](text);
  journal.recent.forEach(write);
  const stopListening = journal.listen(write);
  const shutDown = new AbortController();
  return {
    commands: {
      checkPort: async (argument) => (await import('./check-command')).checkPort(services, argument, shutDown.signal),
      copyDiagnostics: async () => (await import('./copy-command')).copyDiagnostics(services),
      showDiagnosticLog: () => channel.show(true),
    },
    subscription: {
      dispose() {
        shutDown.abort(new Cancelled('The window is closing.'));
        stopListening();
        channel.dispose();
      },
    },
  };
}
