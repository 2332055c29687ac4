import { namedSession, terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { EditorPanel } from './editor-panel';

export default function editor({ terminals, extensionUri }: Services): Glue {
  const panel = new EditorPanel(terminals, extensionUri);
  return {
    subscription: panel,
    commands: {
      editAttributes(argument) {
        if (argument instanceof SessionTerminal || namedSession(argument) !== undefined)
          terminalFor(terminals, argument).terminal.show(true);
        panel.show();
      },
    },
  };
}
