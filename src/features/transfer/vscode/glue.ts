import { basename } from 'node:path';
import * as vscode from 'vscode';
import transferFields from '../fields';
import { TRANSFER_PROTOCOLS } from '../protocols';
import { asMessage } from '../../../workbench/ui/messages';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { withProgress } from '../../../workbench/ui/progress';
import { answered, chosen } from '../../../workbench/ui/prompts';
import { terminalForField, pathFrom, textField } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';

const PROTOCOL_LABELS = {
  ymodem: "YMODEM: with names and sizes, as U-Boot's loady",
  xmodem: 'XMODEM with CRC',
  'xmodem-1k': 'XMODEM with 1K blocks',
  'xmodem-checksum': 'XMODEM with a checksum, for old devices',
};

function protocolFor(argument: unknown, { profile }: SessionTerminal) {
  return chosen(
    textField(argument, 'protocol') ?? profile.settingsOf(transferFields),
    'Protocol',
    TRANSFER_PROTOCOLS,
    PROTOCOL_LABELS,
  );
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

export default function transfer({ terminals }: Services): Glue {
  const commands: Glue['commands'] = {
    async transferSend(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'path');
      const protocol = await protocolFor(argument, terminal);
      const dialog = { title: 'Send', openLabel: 'Send', canSelectMany: protocol === 'ymodem' };
      const paths =
        given === undefined
          ? answered(await vscode.window.showOpenDialog(dialog)).map(({ fsPath }) => fsPath)
          : [await pathFrom(given, terminal)];
      const names = paths.map((path) => basename(path)).join(', ');
      const { sendFiles } = await import('../transfer');
      await withProgress(`Sending ${names} to ${terminal.session.name}`, (tracking) =>
        sendFiles(terminal.session, paths, { protocol, ...tracking }),
      );
      void vscode.window.showInformationMessage(asMessage(`Sent ${names}.`));
    },

    async transferReceive(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'path');
      const protocol = await protocolFor(argument, terminal);
      const destination =
        given === undefined ? await chooseDestination(protocol === 'ymodem') : await pathFrom(given, terminal);
      // The save dialog has asked about that one already.
      const confirm = async (path: string) => (given === undefined && path === destination) || mayOverwrite(path);
      const { receiveFiles } = await import('../transfer');
      const paths = await withProgress(`Receiving from ${terminal.session.name}`, (tracking) =>
        receiveFiles(terminal.session, destination, { protocol, mayOverwrite: confirm, ...tracking }),
      );
      void vscode.window.showInformationMessage(asMessage(`Received ${paths.join(', ') || 'nothing'}.`));
    },
  };
  return { commands };
}
