import { field, terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { showFailure } from '../../../workbench/ui/messages';
import plotFields from '../fields';

export default function plot({ terminals, extensionUri }: Services): Glue {
  const show = async ({ session }: SessionTerminal, preserveFocus: boolean) =>
    (await import('./plot-panel')).showPlot(session, extensionUri, preserveFocus);
  return {
    attach: (terminal) => ({
      shown: () => void (terminal.profile.settingsOf(plotFields) && show(terminal, true).catch(showFailure)),
    }),
    commands: { plot: (argument) => show(terminalFor(terminals, argument), field(argument, 'preserveFocus') === true) },
  };
}
