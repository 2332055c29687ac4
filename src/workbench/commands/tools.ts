import { field, paneFor, type Commands, type Services } from './services';

/** Each tool's code is loaded on first use. */
export function toolCommands({ panes, extensionUri }: Services): Commands {
  return {
    async plot(argument) {
      const pane = paneFor(panes, argument);
      (await import('../plot/plot-panel')).showPlot(pane, extensionUri, field(argument, 'preserveFocus') === true);
    },
  };
}
