import { access } from 'node:fs/promises';
import type * as vscode from 'vscode';
import type { PortInfo } from '../../ports';
import { errorMessage, works } from '../../ports/errors';
import { PTY_PATH } from '../../ports/device-endpoint';
import { hasNoSpeed, isUrl } from '../../ports/network/address';
import { DEFAULT_SPEED } from '../../session/settings';
import { parseSpeed } from '../../termios';
import { printable } from '../../text/printable';
import { openOfferingOtherDriver, pickPortAndSpeed } from '../commands/open';
import type { Services } from '../feature';
import { listPorts } from '../../engine/late';
import { RecentDevices } from '../stored/recent-devices';
import { describePort } from '../../ports/describe-port';
import { whosePorts } from '../ui/port-rows';
import { DEMO_PORT, OTHER_PORT, type PortChoice } from './protocol';

/** Of a path that was typed. A pty's number may have gone to somebody's shell. */
async function isWorthOffering(path: string): Promise<boolean> {
  return isUrl(path) || (path.startsWith('/') && !PTY_PATH.test(path) && (await works(access(path))));
}

/** The last one used comes first, then USB. A built-in port is rarely what is wanted, so the demo goes before those. */
export async function portChoices(memory: vscode.Memento): Promise<{ ports: PortChoice[]; hint?: string }> {
  const remote = whosePorts();
  let hint = remote && `These are the ports of ${remote.place}. ${remote.remedy}`;
  const listed = await listPorts().catch((error: unknown) => {
    hint = `The ports could not be listed. ${errorMessage(error)}`;
    return [] as PortInfo[];
  });
  const recent = new RecentDevices(memory);
  const all = [...listed, ...recent.typedBefore(listed)];
  const last = all.find((port) => recent.isLatest(port));
  const latest = last && (listed.includes(last) || (await isWorthOffering(last.path))) ? [last] : [];
  const likely = [...new Set([...latest, ...all.filter(({ usb }) => usb)])];
  const choiceOf = (port: PortInfo): PortChoice => ({
    value: port.path,
    label: printable([port.path.replace(/^\/dev\//, ''), describePort(port)].filter(Boolean).join(' · ')),
    speed: hasNoSpeed(port.path) ? undefined : (recent.speedOf(port) ?? DEFAULT_SPEED),
  });
  const ports = [
    ...likely.map(choiceOf),
    { value: DEMO_PORT, label: 'Demo device', speed: DEFAULT_SPEED },
    ...all.filter((port) => !likely.includes(port)).map(choiceOf),
    { value: OTHER_PORT, label: 'Another path or address…', speed: DEFAULT_SPEED },
  ];
  return { ports, hint };
}

export async function connect({ engine, memory }: Services, port: string, speed: string): Promise<void> {
  const baudRate = hasNoSpeed(port) ? undefined : parseSpeed(speed);
  const path = port === OTHER_PORT ? undefined : port;
  const request = port === DEMO_PORT ? { demo: true, baudRate } : await pickPortAndSpeed(memory, path, baudRate);
  await openOfferingOtherDriver(engine, request);
}
