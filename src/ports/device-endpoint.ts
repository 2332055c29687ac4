import { lstat, realpath } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { DriverPicker } from './drivers';
import type { DeviceIdentity, Endpoint, EndpointOpening } from './endpoint';
import { PortError } from './errors';
import { describeQuery, findDevices, isGlob, type DeviceQuery } from './find-devices';
import { isHostAndPort } from './network/address';
import { IS_WINDOWS, listPorts, openDevice } from './platform';
import type { Driver, Port, PortInfo } from './port';
import { Channel } from './reader/channel';
import { findSameDevice, twinsOf } from './same-device';

export const PTY_PATH = /^\/dev\/(pts\/\d+|ttys\d+)$/;

export type ChoosePort = (matches: readonly PortInfo[]) => Promise<PortInfo>;

/** A device that is looked up once, and from then on followed by what it is rather than by its name. */
export class DeviceEndpoint implements Endpoint {
  readonly kind = 'device';

  constructor(
    private readonly query: DeviceQuery,
    private readonly choose: ChoosePort,
    public identity?: DeviceIdentity,
    private readonly drivers = new DriverPicker(),
  ) {}

  get label(): string {
    return this.identity?.path ?? describeQuery(this.query);
  }

  get driver(): Driver {
    return this.drivers.driver;
  }

  get firstNotice(): string | undefined {
    return this.drivers.firstNotice;
  }

  get cannotReturn(): string | undefined {
    return PTY_PATH.test(this.label)
      ? 'Its number may go to an unrelated terminal, so it is not reopened unasked.'
      : undefined;
  }

  async open({ unasked, admit, howToChoose, ...opening }: EndpointOpening): Promise<Port> {
    await this.refuseBareAddress();
    const path = this.identity
      ? await this.findAgain(this.identity, unasked)
      : await this.findFirst(unasked, howToChoose);
    await admit?.(path);
    // Before opening, if it can be: until a fresh port is configured, the kernel echoes to the board what it says.
    const isThere = !IS_WINDOWS && (await stampOf(path)) !== undefined;
    const identity = isThere ? await identify(path, this.identity) : undefined;
    const port = await openDevice(path, opening, this.drivers);
    this.identity = identity ?? (await identify(path, this.identity));
    return port;
  }

  async isAt(place: string): Promise<boolean> {
    const own = this.identity && (await this.findAgain(this.identity, true).catch(() => undefined));
    return own !== undefined && (await realPathOf(own)) === (await realPathOf(place));
  }

  /** Starting the reader thread takes tens of milliseconds, in which a board that has just been reset talks. */
  standBy(): () => Promise<void> {
    const idle = this.driver === 'native' ? new Channel() : undefined;
    return async () => idle?.close();
  }

  /** Twins can have been plugged in since it was opened. */
  async portClosed(): Promise<void> {
    const { identity } = this;
    if (!identity?.usb) return;
    this.identity = { path: identity.path, usb: identity.usb, ...twinsOf(identity.usb, await listPorts()) };
  }

  /** A profile takes `host:4000` for a relative path. */
  private async refuseBareAddress(): Promise<void> {
    const name = typeof this.query === 'string' ? basename(this.query) : '';
    if (
      this.identity ||
      !isHostAndPort(name) ||
      isGlob(dirname(this.label)) ||
      (await stampOf(this.label)) !== undefined
    )
      return;
    const remedy = `For a network port, write tcp://${name}, telnet://${name} or rfc2217://${name}.`;
    throw new PortError(`${this.label} does not exist. ${remedy}`, 'ENOENT');
  }

  private async findFirst(unasked: boolean, howToChoose = ''): Promise<string> {
    const matches = await findDevices(this.query);
    const [first, second] = matches;
    if (!first) {
      const message = `No device matches ${describeQuery(this.query)}. Check the cable, or pick a listed port.`;
      throw new PortError(message, 'ENOENT');
    }
    if (!second) return first.path;
    if (!unasked) return (await this.choose(matches)).path;
    const paths = matches.map(({ path }) => path).join(', ');
    throw new PortError(`Several devices match: ${paths}. ${howToChoose}`.trimEnd());
  }

  private async findAgain(identity: DeviceIdentity, unasked: boolean): Promise<string> {
    const gone = new PortError(`${identity.path} is not there. Check the cable.`, 'ENOENT');
    if (!identity.usb) {
      // A link that was left behind now leads to whoever got that pty number next.
      if (unasked && (await isLeftoverLink(identity))) throw gone;
      return identity.path;
    }
    const isSerialNamed = typeof this.query !== 'string' && this.query.serialNumber !== undefined;
    const found = findSameDevice(identity, await listPorts(), isSerialNamed);
    if (found) return found.path;
    // New firmware can bring new USB ids, so a user who asks may have whatever the query finds.
    if (!unasked && (await findDevices(this.query)).length > 0) return this.findFirst(unasked);
    throw gone;
  }
}

/** On Windows, asking the file system about a port would open it. */
const realPathOf = async (path: string) => (IS_WINDOWS ? path : realpath(path).catch(() => path));

async function identify(path: string, earlier: DeviceIdentity | undefined): Promise<DeviceIdentity> {
  const realPath = await realPathOf(path);
  if (PTY_PATH.test(realPath)) return { path, ptyStamp: await stampOf(path) };
  const ports = await listPorts();
  const usb = ports.find((port) => port.path === realPath)?.usb;
  // It can be gone again already, as a bootloader's port often is.
  if (!usb) return earlier ?? { path };
  return { path, usb, ...twinsOf(usb, ports) };
}

/** When the name itself was made, be it a link or a pty. */
async function stampOf(path: string): Promise<number | undefined> {
  return (await lstat(path).catch(() => undefined))?.ctimeMs;
}

/** Whether the name is as old as before, while the pty behind it is younger than the name. */
async function isLeftoverLink({ path, ptyStamp }: { path: string; ptyStamp?: number }): Promise<boolean> {
  if (ptyStamp === undefined) return false;
  const [name, target] = [await stampOf(path), await stampOf(await realpath(path).catch(() => path))];
  if (PTY_PATH.test(path)) return name !== ptyStamp;
  return name === ptyStamp && target !== undefined && target > ptyStamp;
}
