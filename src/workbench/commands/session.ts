import * as vscode from 'vscode';
import { checkChoice } from '../../session/checks';
import { LAYERS, parseStty, WHENS } from '../../termios';
import { asLabel, asMessage } from '../messages';
import { Pane } from '../pane';
import { ask, pick } from '../prompts';
import { field, namedSession, paneFor, textField, type Commands, type Services } from './services';

export function sessionCommands({ panes, editor, tree }: Services): Commands {
  /** Finding none is no failure: an upload task should run whether or not the monitor is open. */
  function candidates(argument: unknown, applies: (pane: Pane) => boolean): Pane[] {
    if (argument instanceof Pane) return [argument];
    const name = namedSession(argument);
    if (name !== undefined) return panes.live.filter(({ session }) => session.name === name);
    const { active } = panes;
    return active && applies(active) ? [active] : panes.live.filter(applies);
  }

  return {
    refresh: () => tree.refresh(),
    showPane: (argument) => paneFor(panes, argument).terminal.show(),
    editAttributes(argument) {
      if (argument instanceof Pane || namedSession(argument) !== undefined)
        paneFor(panes, argument).terminal.show(true);
      editor.show();
    },
    async setAttributes(argument) {
      const session = paneFor(panes, argument).api;
      const layer = checkChoice(textField(argument, 'layer') ?? 'port', LAYERS);
      const when = checkChoice(textField(argument, 'when') ?? 'TCSANOW', WHENS);
      const prompt = {
        title: `Set attributes of the ${layer}`,
        prompt: 'stty words',
        placeHolder: '9600 cs7 parenb -ixon',
      };
      const words = textField(argument, 'words') ?? (await ask(prompt, (text) => (parseStty(text), text)));
      const { warnings } = await session.setAttributes(layer, words, { when, soft: field(argument, 'soft') === true });
      if (warnings.length > 0) void vscode.window.showWarningMessage(asMessage(warnings.join(' ')));
    },
    disconnect: (argument) => paneFor(panes, argument).session.close(),
    releasePort: (argument) =>
      Promise.all(candidates(argument, ({ session }) => session.canRelease).map((pane) => pane.api.release())),
    resumePort(argument) {
      const isAway = ({ session }: Pane) => session.state === 'released' || session.state === 'waiting';
      return Promise.all(candidates(argument, isAway).map((pane) => pane.api.resume()));
    },
    resumeOutput: (argument) => paneFor(panes, argument).session.pane.discipline.resumeOutput(),
    async endWait(argument) {
      const waits = paneFor(panes, argument).session.waits.all;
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
