import * as vscode from 'vscode';
import type { PortInfo } from '../../ports';
import { hasNoSpeed, isHostAndPort, isUrl, parseNetworkAddress } from '../../ports/network/address';
import { Cancelled } from '../../base/timing';
import { DEFAULT_SPEED } from '../../session/settings';
import { COMMON_SPEEDS, parseSpeed } from '../../termios';
import { listPorts, loadPorts } from '../../engine/late';
import { RecentDevices } from '../stored/recent-devices';
import type { Engine } from '../../engine';
import { asLabel, asMessage, showFailure } from '../ui/messages';
import { describePort } from '../../ports/describe-port';
import { portRow, whosePorts } from '../ui/port-rows';
import { pickProfile } from '../ui/profile-list';
import { ask, pick, pickOrType, separator } from '../ui/prompts';
import { field, textField } from './arguments';
import type { Commands, Services } from '../feature';

const SCHEMES = {
  tcp: 'raw bytes, as QEMU and most Wi-Fi bridges',
  telnet: 'a Telnet console server',
  rfc2217: 'Telnet with control of speed and modem lines',
};

/** With no profile to name a driver in, the other one is offered as a button. */
export async function openOfferingOtherDriver(engine: Engine, request: unknown): Promise<void> {
  try {
    await engine.open('person', request);
  } catch (error) {
    if (!(error instanceof (await loadPorts()).NativeOpenError)) throw error;
    vscode.window
      .showErrorMessage(asMessage(error.message), 'Try the serialport Driver')
      .then((accepted) => accepted && engine.open('person', { ...(request as object), driver: 'serialport' }))
      .then(undefined, showFailure);
    throw new Cancelled('The port was not opened.');
  }
}

export function openCommands(services: Services): Commands {
  const { engine, terminals, profiles } = services;

  /** A profile that is open already is brought back instead. */
  async function openProfile(request: unknown): Promise<void> {
    const open = terminals.live.find(({ origin }) => origin.id === request);
    open?.terminal.show();
    await (open ? open.session.by('person').resume() : engine.open('person', request));
  }

  return {
    async openPort(argument) {
      if (field(argument, 'baudRate') !== undefined) return openOfferingOtherDriver(engine, argument);
      const path = typeof argument === 'string' ? argument : textField(argument, 'device');
      return openOfferingOtherDriver(engine, await pickPortAndSpeed(services.memory, path));
    },
    async openProfile(argument) {
      const name = typeof argument === 'string' ? argument : textField(argument, 'profile');
      if (name !== undefined) return openProfile(name);
      const all = await profiles.all();
      if (all.length === 0) {
        throw new Error('There are no profiles yet. Open a port, then run "Serial TTY: Save as Profile…".');
      }
      await openProfile(await pickProfile('Open Profile', all));
    },
    openDemo: () => engine.open('person', { demo: true }),
    async runProgram(argument) {
      const given = typeof argument === 'string' || Array.isArray(argument) ? argument : field(argument, 'command');
      const prompt = 'The program to run on a new pseudoterminal, with its arguments';
      const value = vscode.env.shell.includes(' ') ? `"${vscode.env.shell}"` : vscode.env.shell;
      return engine.open('person', { command: given ?? (await ask({ title: 'Run Program', prompt, value }, String)) });
    },
    async createVirtualPort(argument) {
      const given = typeof argument === 'string' ? argument : textField(argument, 'path');
      const inWorkspace = vscode.workspace.workspaceFolders && vscode.workspace.isTrusted;
      const value = `\${${inWorkspace ? 'workspaceFolder' : 'userHome'}}/ttyV0`;
      const prompt = 'The path that other software will open';
      return engine.open('person', {
        virtual: given ?? (await ask({ title: 'Create Virtual Port', prompt, value }, String)),
      });
    },
  };
}

/** Resolves to what `Engine.open` takes. */
export async function pickProfileOrPort(services: Services): Promise<unknown> {
  const profiles = await services.profiles.all();
  const port = () => pickPortAndSpeed(services.memory);
  if (profiles.length === 0) return port();
  const chosen = await pickProfile('Serial TTY', profiles, [{ label: '$(plug) Open Port…', value: null }]);
  return chosen ?? port();
}

/** Asks for whichever is not given, and remembers the two. */
export async function pickPortAndSpeed(memory: vscode.Memento, path?: string, speed?: number): Promise<object> {
  const recent = new RecentDevices(memory);
  const ports = await listPorts();
  const picked =
    path === undefined ? await pickPort(ports, recent) : (ports.find((listed) => listed.path === path) ?? { path });
  if (picked === 'demo') return { demo: true };
  const port = isHostAndPort(picked.path) ? { path: await pickScheme(picked.path) } : picked;

  // Throws for a bad address, before a speed is asked for or anything is remembered.
  if (isUrl(port.path) && !port.path.includes('${')) parseNetworkAddress(port.path);

  const baudRate = hasNoSpeed(port.path) ? undefined : (speed ?? (await pickSpeed(port.path, recent.speedOf(port))));
  recent.add(port, baudRate);
  return { device: port.path, baudRate };
}

function pickPort(ports: readonly PortInfo[], history: RecentDevices): Promise<PortInfo | 'demo'> {
  const remote = whosePorts();
  const recent = history.typedBefore(ports);
  return pickOrType<PortInfo | 'demo'>({
    title: remote ? `Open a port of ${remote.place}. ${remote.remedy}` : 'Open Port',
    placeholder:
      ports.length > 0
        ? 'Pick a port, or type its path or a network address such as host:4000'
        : 'No port was found. Plug one in, or type its path or a network address such as host:4000',
    rows: [
      ...ports.map(portRow),
      separator('typed before'),
      ...recent.map(portRow),
      separator('without hardware'),
      { label: 'Demo device', description: 'a simulated board', value: 'demo' },
    ],
    preselected: [...ports, ...recent].find((port) => history.isLatest(port)),
    typed(text) {
      const path = text.trim();
      // A USB id, typed to filter the list, looks like an address.
      if (isHostAndPort(path) && !ports.some((port) => describePort(port).includes(path)))
        return { label: asLabel(path), description: 'a network port', value: { path } };
      if (!/^[~$]|[/\\]|^com\d+$/i.test(path)) return undefined;
      return portRow(ports.find((port) => port.path === path) ?? { path });
    },
  });
}

function pickScheme(authority: string): Promise<string> {
  const rows = Object.entries(SCHEMES).map(([scheme, description]) => {
    const address = `${scheme}://${authority}`;
    return { label: address, description, value: address };
  });
  return pick(`What does ${authority} speak?`, rows);
}

function pickSpeed(path: string, last: number | undefined): Promise<number> {
  const row = (speed: number) => ({
    label: String(speed),
    description: speed === last ? 'last used' : undefined,
    value: speed,
  });
  const first = last ?? DEFAULT_SPEED;
  return pickOrType({
    title: `Speed of ${path}`,
    placeholder: 'Pick a baud rate, or type any number',
    rows: [first, ...COMMON_SPEEDS.filter((speed) => speed !== first)].map(row),
    typed: (text) => row(parseSpeed(text)),
  });
}
