import * as vscode from 'vscode';
import { checkChoice, checkDuration } from '../../base/checks';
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
  const controlsFor = (argument: unknown) => terminalFor(terminals, argument).session.by('person');
  const layerOf = (argument: unknown) => checkChoice(textField(argument, 'layer') ?? 'port', LAYERS);

  return {
    sendBreak: async (argument) => controlsFor(argument).sendBreak(await duration(argument, 'Send Break', 250)),
    async drain(argument) {
      await controlsFor(argument).drain();
      vscode.window.setStatusBarMessage('All output has left.', 3000);
    },
    flush: async (argument) =>
      controlsFor(argument).flush(
        layerOf(argument),
        await chosen(textField(argument, 'queue'), 'Flush', FLUSH_QUEUES, FLUSH_LABELS),
      ),
    flow: async (argument) =>
      controlsFor(argument).flow(
        layerOf(argument),
        await chosen(textField(argument, 'action'), 'Control Flow', FLOW_ACTIONS, FLOW_LABELS),
      ),
    async setLines(argument) {
      const controls = controlsFor(argument);
      const [dtr, rts] = [field(argument, 'dtr'), field(argument, 'rts')];
      if (dtr !== undefined || rts !== undefined)
        return controls.setLines({ dtr: dtr as boolean, rts: rts as boolean });
      const rows = LINE_SETS.flatMap((lines) =>
        [true, false].map((level) => ({
          label: `${nameOf(lines)} ${level ? 'on' : 'off'}`,
          value: Object.fromEntries(lines.map((line) => [line, level])),
        })),
      );
      return controls.setLines(await pick('Set DTR and RTS', rows));
    },
    toggleLines: async (argument) => controlsFor(argument).toggleLines(await chosenLines(argument, 'Toggle')),
    pulseLines: async (argument) =>
      controlsFor(argument).pulseLines(await chosenLines(argument, 'Pulse'), await duration(argument, 'Pulse', 100)),
    hangUp: (argument) => controlsFor(argument).hangUp(numberField(argument, 'milliseconds')),
  };
}
