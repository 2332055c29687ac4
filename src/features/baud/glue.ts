import * as vscode from 'vscode';
import type { TtySession } from '../../session';
import { terminalFor } from '../../workbench/commands/arguments';
import type { Glue, Services } from '../../workbench/feature';
import { asLabel, asMessage } from '../../workbench/ui/messages';
import { withProgress } from '../../workbench/ui/progress';
import { pick } from '../../workbench/ui/prompts';
import { detectBaudRate } from './detect';
import baudFields from './fields';
import { watchForWrongSpeed } from './hint';

export default function baud({ terminals }: Services): Glue {
  return {
    attach(terminal) {
      const { session } = terminal;
      watchForWrongSpeed(session, () => {
        if (!terminal.profile.settingsOf(baudFields)) return;
        const hint = asMessage(`What ${session.name} sends does not look like text. The speed may be wrong.`);
        void vscode.window
          .showInformationMessage(hint, 'Detect Baud Rate')
          .then((accepted) => accepted && vscode.commands.executeCommand('serialTty.detectBaudRate', terminal));
      });
      return {};
    },
    commands: { detectBaudRate: (argument) => detectAndOffer(terminalFor(terminals, argument).session) },
  };
}

async function detectAndOffer(session: TtySession): Promise<void> {
  const found = await withProgress(
    'Listening at the likely rates',
    (tracking) => detectBaudRate(session, tracking),
    'rates',
  );
  if (!found) {
    void vscode.window.showInformationMessage(
      'Could not tell the baud rate, so nothing was changed. The device must be sending text while this listens.',
    );
    return;
  }
  const current = (await session.getAttributes('port')).ospeed;
  const rows = [{ label: `Use ${found.speed} baud`, detail: asLabel(found.preview), value: found.speed }];
  const speed = await pick(
    'Detect Baud Rate',
    current === found.speed ? rows : [...rows, { label: `Keep ${current} baud`, value: current }],
  );
  await session.by('person').setAttributes('port', { ospeed: speed, ispeed: 0 });
}
