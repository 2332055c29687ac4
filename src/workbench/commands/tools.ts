import { basename } from 'node:path';
import * as vscode from 'vscode';
import { TRANSFER_PROTOCOLS } from '../../session/transfer/protocols';
import { asLabel, asMessage } from '../messages';
import type { Pane } from '../pane';
import { withProgress } from '../progress';
import { answered, chosen, pick } from '../prompts';
import { field, paneFor, paneForField, pathFrom, textField, type Commands, type Services } from './services';

const PROTOCOL_LABELS = {
  ymodem: "YMODEM: with names and sizes, as U-Boot's loady",
  xmodem: 'XMODEM with CRC',
  'xmodem-1k': 'XMODEM with 1K blocks',
  'xmodem-checksum': 'XMODEM with a checksum, for old devices',
};

function protocolFor(argument: unknown, { profile }: Pane) {
  return chosen(textField(argument, 'protocol') ?? profile.transfer, 'Protocol', TRANSFER_PROTOCOLS, PROTOCOL_LABELS);
}

async function mayOverwrite(path: string): Promise<boolean> {
  return Boolean(
    await vscode.window.showWarningMessage(asMessage(`${path} exists. Replace it?`), { modal: true }, 'Replace'),
  );
}

async function chooseDestination(wantsFolder: boolean): Promise<string> {
  const defaultUri = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (!wantsFolder) {
    return answered(
      await vscode.window.showSaveDialog({
        title: 'Receive As',
        defaultUri: defaultUri && vscode.Uri.joinPath(defaultUri, 'received.bin'),
      }),
    ).fsPath;
  }
  const options = {
    title: 'Receive Into',
    openLabel: 'Receive',
    defaultUri,
    canSelectFiles: false,
    canSelectFolders: true,
  };
  return answered((await vscode.window.showOpenDialog(options))?.[0]).fsPath;
}

/** Each tool's code is loaded on first use. */
export function toolCommands({ panes, extensionUri }: Services): Commands {
  return {
    async plot(argument) {
      const pane = paneFor(panes, argument);
      (await import('../plot/plot-panel')).showPlot(pane, extensionUri, field(argument, 'preserveFocus') === true);
    },

    async transferSend(argument) {
      const [pane, given] = paneForField(panes, argument, 'path');
      const protocol = await protocolFor(argument, pane);
      const dialog = { title: 'Send', openLabel: 'Send', canSelectMany: protocol === 'ymodem' };
      const paths =
        given === undefined
          ? answered(await vscode.window.showOpenDialog(dialog)).map(({ fsPath }) => fsPath)
          : [await pathFrom(given, pane)];
      const names = paths.map((path) => basename(path)).join(', ');
      const { sendFiles } = await import('../../session/transfer');
      await withProgress(`Sending ${names} to ${pane.session.name}`, (tracking) =>
        sendFiles(pane.session, paths, { protocol, ...tracking }),
      );
      void vscode.window.showInformationMessage(asMessage(`Sent ${names}.`));
    },

    async transferReceive(argument) {
      const [pane, given] = paneForField(panes, argument, 'path');
      const protocol = await protocolFor(argument, pane);
      const destination =
        given === undefined ? await chooseDestination(protocol === 'ymodem') : await pathFrom(given, pane);
      // The save dialog has asked about that one already.
      const confirm = async (path: string) => (given === undefined && path === destination) || mayOverwrite(path);
      const { receiveFiles } = await import('../../session/transfer');
      const paths = await withProgress(`Receiving from ${pane.session.name}`, (tracking) =>
        receiveFiles(pane.session, destination, { protocol, mayOverwrite: confirm, ...tracking }),
      );
      void vscode.window.showInformationMessage(asMessage(`Received ${paths.join(', ') || 'nothing'}.`));
    },

    async detectBaudRate(argument) {
      const { session } = paneFor(panes, argument);
      const { detectBaudRate } = await import('../../session/baud');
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
      await session.setAttributes('port', { ospeed: speed, ispeed: 0 });
    },
  };
}
