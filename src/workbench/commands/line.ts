import * as vscode from 'vscode';
import { checkChoice, checkDuration } from '../../session/base/checks';
import { FLOW_ACTIONS, FLUSH_QUEUES, LAYERS } from '../../termios';
import { FLOW_LABELS, FLUSH_LABELS } from '../page/labels';
import { ask, chosen, pick } from '../ui/prompts';
import { field, numberField, terminalFor, textField } from './arguments';
import type { Commands, Services } from '../feature';

const LINE_SETS = [['dtr'], ['rts'], ['dtr', 'rts']] as const;
const nameOf = (lines: readonly string[]) => lines.join(' and ').toUpperCase();

async function chosenLines(argument: unknown, title: string): Promise<readonly ('dtr' | 'rts')[]> {
  const given = field(argument, 'lines');
  if (given === undefined)
    return pick<readonly ('dtr' | 'rts')[]>(
      title,
      LINE_SETS.map((value) => ({ label: nameOf(value), value })),
    );
  return [given].flat().map((line) => checkChoice(line, ['dtr', 'rts']));
}

/** Asked only of someone who came through the palette. A keybinding with arguments gets the default. */
async function duration(argument: unknown, title: string, usual: number): Promise<number> {
  if (argument !== undefined) return numberField(argument, 'milliseconds') ?? usual;
  return ask({ title, prompt: 'Milliseconds', value: String(usual) }, (text) => checkDuration(Number(text)));
}

export function lineCommands({ terminals }: Services): Commands {
  const sessionFor = (argument: unknown) => terminalFor(terminals, argument).api;
  const layerOf = (argument: unknown) => checkChoice(textField(argument, 'layer') ?? 'port', LAYERS);

  return {
    sendBreak: async (argument) => sessionFor(argument).sendBreak(await duration(argument, 'Send Break', 250)),
    async drain(argument) {
      await sessionFor(argument).drain();
      vscode.window.setStatusBarMessage('All output has left.', 3000);
    },
    flush: async (argument) =>
      sessionFor(argument).flush(
        await chosen(textField(argument, 'queue'), 'Flush', FLUSH_QUEUES, FLUSH_LABELS),
        layerOf(argument),
      ),
    flow: async (argument) =>
      sessionFor(argument).flow(
        await chosen(textField(argument, 'action'), 'Control Flow', FLOW_ACTIONS, FLOW_LABELS),
        layerOf(argument),
      ),
    async setLines(argument) {
      const session = sessionFor(argument);
      const [dtr, rts] = [field(argument, 'dtr'), field(argument, 'rts')];
      if (dtr !== undefined || rts !== undefined) return session.setLines({ dtr: dtr as boolean, rts: rts as boolean });
      const rows = LINE_SETS.flatMap((lines) =>
        [true, false].map((level) => ({
          label: `${nameOf(lines)} ${level ? 'on' : 'off'}`,
          value: Object.fromEntries(lines.map((line) => [line, level])),
        })),
      );
      return session.setLines(await pick('Set DTR and RTS', rows));
    },
    toggleLines: async (argument) => sessionFor(argument).toggleLines(await chosenLines(argument, 'Toggle')),
    pulseLines: async (argument) =>
      sessionFor(argument).pulseLines(await chosenLines(argument, 'Pulse'), await duration(argument, 'Pulse', 100)),
    hangUp: (argument) => sessionFor(argument).hangUp(numberField(argument, 'milliseconds')),
  };
}
