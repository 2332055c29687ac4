import type { Port, PortListener } from '../port';
import { Descriptor } from './descriptor';
import { PosixPort, type OpenTerminal } from './posix-port';
import { createPty, surveyMaster } from './pty';
import type { PosixSystem } from './system';
import { makeLink, type LinkRegister } from './virtual-link';

/** A pty does not say when its attributes change. Software sets them soon after it opens, or just before it writes. */
const LOOK_AFTER_MS = [30, 300, 1000];

export async function openVirtualPort(system: PosixSystem, path: string, register: LinkRegister): Promise<Port> {
  const pty = await createPty();
  let slave: Descriptor | undefined;
  try {
    slave = await Descriptor.open(pty.slavePath);
    const terminal = await surveyMaster(system, pty, slave, path);
    return new VirtualPort(terminal, slave, pty.slavePath, await makeLink(path, pty.slavePath, register));
  } catch (error) {
    await slave?.close();
    await pty.master.close();
    throw error;
  }
}

/** We keep the slave open, so that other software can close and reopen it without hanging us up. */
class VirtualPort extends PosixPort {
  override readonly kind = 'virtual';
  private stopWatching: (() => void) | undefined;
  private look: NodeJS.Timeout | undefined;

  constructor(
    terminal: OpenTerminal,
    private readonly slave: Descriptor,
    private readonly slavePath: string,
    private readonly removeLink: () => Promise<void>,
  ) {
    super(terminal);
  }

  override start(listener: PortListener): void {
    const lookAfter = ([delay, ...later]: readonly number[]) => {
      clearTimeout(this.look);
      this.look = undefined;
      if (delay === undefined) return;
      this.look = setTimeout(() => {
        listener.disturbed();
        lookAfter(later);
      }, delay);
    };
    super.start({
      ...listener,
      data: (bytes) => {
        if (!this.look) lookAfter(LOOK_AFTER_MS.slice(0, 1));
        listener.data(bytes);
      },
    });
    this.stopWatching = this.system.watchOpens(this.slave.libc, this.slavePath, (closed) => {
      // On a real port the last close ends exclusive mode. Here no close is ever the last.
      if (closed) this.slave.ioctlNow(this.system.requests.TIOCNXCL, 0);
      lookAfter(LOOK_AFTER_MS);
    });
  }

  protected override async shutDown(): Promise<void> {
    this.duplex.stop();
    this.stopWatching?.();
    clearTimeout(this.look);
    await this.removeLink();
    await this.descriptor.close();
    await this.slave.close();
  }
}
