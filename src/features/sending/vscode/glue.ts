import type { Glue, Services } from '../../../workbench/feature';
import type { Control } from '../../../workbench/side-bar/controls';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { showFailure } from '../../../workbench/ui/messages';
import { sendCommands } from './commands';
import { followKeySetting } from './keys';
import { bytesOfMacro } from '../payload';
import { enterAsEscapes, macroOfBox, previewOfBox } from '../send-box';

function sendBox(terminal: SessionTerminal): Control {
  const { session } = terminal;
  return {
    look: () => ({
      lineBreak: enterAsEscapes(session) || '\\n',
      value: `${session.encoding} ${enterAsEscapes(session)}`,
    }),
    async use({ value, format, action }) {
      if (action === 'preview') return previewOfBox(session, value, format);
      const macro = macroOfBox(session, value, format);
      const bytes = bytesOfMacro(session, macro);
      if (action !== 'keep') return session.by('person').write(bytes);
      const keeper = terminal.attachments.find((attachment) => attachment.keepMessage !== undefined);
      return keeper?.keepMessage?.(macro).then(() => 'Kept as a macro.', showFailure);
    },
  };
}

export default function sending(services: Services): Glue {
  return {
    subscription: followKeySetting(),
    attach: (terminal) => ({
      controls: { send: sendBox(terminal) },
    }),
    commands: sendCommands(services),
  };
}
