import * as vscode from 'vscode';
import { checkChoice } from '../../base/checks';
import { createCoreApi } from '../../engine/api';
import { LAYERS, parseStty, WHENS } from '../../termios';
import { asLabel, asMessage } from '../ui/messages';
import { ask, pick } from '../ui/prompts';
import { field, terminalFor, textField } from './arguments';
import type { Commands, Services } from '../feature';

function checkWords(text: string): string {
  parseStty(text);
  return text;
}

export function sessionCommands({ terminals, tree }: Services): Commands {
  return {
    refresh: () => tree.refresh(),
    showPane: (argument) => terminalFor(terminals, argument).terminal.show(),
    async setAttributes(argument) {
      const session = createCoreApi(terminalFor(terminals, argument).assembly, 'person');
      const layer = checkChoice(textField(argument, 'layer') ?? 'port', LAYERS);
      const when = checkChoice(textField(argument, 'when') ?? 'TCSANOW', WHENS);
      const prompt = {
        title: `Set attributes of the ${layer}`,
        prompt: 'stty words',
        placeHolder: '9600 cs7 parenb -ixon',
      };
      const words = textField(argument, 'words') ?? (await ask(prompt, checkWords));
      const { warnings } = await session.setAttributes(layer, words, { when, soft: field(argument, 'soft') === true });
      if (warnings.length > 0) void vscode.window.showWarningMessage(asMessage(warnings.join(' ')));
    },
    disconnect: (argument) => terminalFor(terminals, argument).session.close(),
    resumeOutput: (argument) => terminalFor(terminals, argument).session.pane.discipline.resumeOutput(),
    async endWait(argument) {
      const waits = terminalFor(terminals, argument).session.waits.all;
      if (waits.length === 0) throw new Error('Nothing is waiting.');
      const given = textField(argument, 'action');
      if (given !== undefined) return waits.forEach((wait) => wait[checkChoice(given, ['cancel', 'force'])]());
      const rows = waits.flatMap((wait) => [
        { label: 'Cancel', description: asLabel(wait.what), value: () => wait.cancel() },
        { label: 'Stop Waiting and Go Ahead', description: asLabel(wait.what), value: () => wait.force() },
      ]);
      (await pick('Waiting for output to leave', rows))();
    },
  };
}
