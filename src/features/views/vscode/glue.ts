import * as vscode from 'vscode';
import { terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import { checkView } from '../fields';
import type { ViewSettings } from '../settings';
import { checkPattern, setFilter, viewCommands, viewOf } from './commands';
import { frameCommands, setFraming } from './frame-commands';

export default function views(services: Services): Glue {
  const viewFor = (argument: unknown) => viewOf(terminalFor(services.terminals, argument));
  return {
    attach(terminal) {
      const view = viewOf(terminal);
      return {
        context: () => ({ showsText: view.settings.view === 'text', timestamps: view.settings.timestamps !== 'none' }),
        controls: {
          view: {
            look: () => ({ value: view.settings.view }),
            use: ({ value }) => view.change(checkView({ view: value })),
          },
          framing: {
            look: () =>
              view.settings.view === 'frames' ? { value: view.settings.frames?.protocol ?? 'own' } : undefined,
            use: ({ value }) =>
              value === 'own'
                ? vscode.commands.executeCommand('serialTty.setFraming', terminal)
                : setFraming(terminal, value),
          },
          setFraming: { look: () => (view.settings.view === 'frames' ? {} : undefined) },
          filter: {
            // A dump has no lines to filter.
            look: () => (view.settings.view === 'hex' ? undefined : { value: view.settings.filter }),
            use: ({ value }) => setFilter(terminal, checkPattern(value)),
          },
        },
        badges: () => describe(view.settings),
      };
    },
    commands: {
      ...viewCommands(services),
      ...frameCommands(services),
      timestampsOn(argument) {
        const view = viewFor(argument);
        view.change({ timestamps: view.lastTimestamps });
      },
      timestampsOff: (argument) => viewFor(argument).change({ timestamps: 'none' }),
    },
  };
}

/** A filter hides lines, so it must never be forgotten that one is on. */
function describe({ view, encoding, filter }: ViewSettings): string[] {
  return [`$(eye) ${view}`, ...(encoding === 'utf8' ? [] : [encoding]), ...(filter ? ['$(filter) filtered'] : [])];
}
