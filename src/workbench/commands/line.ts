import * as vscode from 'vscode';
import type { ResetPreset } from '../../session';
import { checkChoice, checkDuration } from '../../session/checks';
import { RESET_PRESETS } from '../../session/link/reset';
import { FLOW_ACTIONS, FLUSH_QUEUES, LAYERS } from '../../termios';
import { FLOW_LABELS, FLUSH_LABELS } from '../../webview/protocol';
import { loadProfiles } from '../late';
import { ask, chosen, pick } from '../prompts';
import { field, numberField, paneFor, textField, type Commands, type Services } from './services';

const RESET_LABELS: Record<ResetPreset, string> = {
  arduino: 'Arduino Uno, Nano or Mega: restart',
  esp32: 'ESP32 or ESP8266: restart',
  'esp32-bootloader': 'ESP32 or ESP8266 behind a USB adapter: enter the bootloader',
  'esp32-usb-bootloader': 'ESP32 with built-in USB: enter the bootloader',
  touch1200: 'Leonardo, SAMD or RP2040: enter the bootloader, and release the port',
};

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

export function lineCommands({ panes }: Services): Commands {
  const sessionFor = (argument: unknown) => paneFor(panes, argument).api;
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
    async resetBoard(argument) {
      const pane = paneFor(panes, argument);
      const reset =
        field(argument, 'reset') ??
        pane.profile.reset ??
        (await chosen(undefined, 'Reset Board', RESET_PRESETS, RESET_LABELS));
      await pane.api.resetBoard((await loadProfiles()).checkReset(reset));
    },
  };
}
