import * as vscode from 'vscode';
import type { TtySession } from '../../../session';
import { terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import { asLabel, asMessage, showFailure } from '../../../workbench/ui/messages';
import { withProgress } from '../../../workbench/ui/progress';
import { pick } from '../../../workbench/ui/prompts';
import { detectBaudRate } from '../detect';
import baudFeature from '../feature';

export default function baud({ terminals }: Services): Glue {
  return {
    attach({ session, assembly }) {
      assembly.partOf(baudFeature).onWrongSpeed(() => {
        const hint = asMessage(`What ${session.name} sends does not look like text. The speed may be wrong.`);
        vscode.window
          .showInformationMessage(hint, 'Detect Baud Rate')
          .then((accepted) => accepted && detectAndOffer(session))
          .then(undefined, showFailure);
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
