import type { Glue, Services } from '../../workbench/feature';
import { sendCommands } from './commands';
import macroFields from './fields';
import { followKeySetting } from './keys';
import { sendFile } from './send-file';

export default function sending(services: Services): Glue {
  return {
    subscription: followKeySetting(),
    attach: (terminal) => ({
      api: { sendFile: (path, options) => sendFile(terminal.session, path, options) },
      context: () => ({ hasMacros: terminal.profile.settingsOf(macroFields).size > 0 }),
    }),
    commands: sendCommands(services),
  };
}
