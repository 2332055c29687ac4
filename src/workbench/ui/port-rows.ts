import * as vscode from 'vscode';
import type { ChoosePort, PortInfo } from '../../ports';
import { describePort } from '../../ports/describe-port';
import { asLabel } from './messages';
import { pick, type Choice } from './prompts';

export function portRow(port: PortInfo): Choice<PortInfo> {
  return { label: asLabel(port.path), description: asLabel(describePort(port)), value: port };
}

export const chooseAmong: ChoosePort = (matches) => pick('Several devices match. Which one?', matches.map(portRow));

const REMOTES: Partial<Record<string, { place: string; remedy: string }>> = {
  'ssh-remote': { place: 'the SSH host', remedy: "For this computer's own ports, open a local window." },
  wsl: { place: 'WSL', remedy: 'Attach a USB device with usbipd, or open a local window for COM ports.' },
  'dev-container': { place: 'the container', remedy: 'Pass a device in with "runArgs": ["--device=/dev/ttyUSB0"].' },
  'attached-container': { place: 'the container', remedy: 'Start it with --device=/dev/ttyUSB0 to pass a device in.' },
};

/** In a remote window the ports are not those of the computer on the desk. */
export function whosePorts(): { place: string; remedy: string } | undefined {
  const { remoteName } = vscode.env;
  if (remoteName === undefined) return undefined;
  return (
    REMOTES[remoteName] ?? {
      place: 'the remote machine',
      remedy: "For this computer's own ports, use a local VS Code window.",
    }
  );
}
