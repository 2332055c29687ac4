import type { Port, PortListener } from '../port';
import { PosixPort } from './posix-port';
import { portOnNewPty, type HeldPty } from './pty';
import type { PosixSystem } from './system';
import { makeLink, type LinkRegister } from './virtual-link';

/** A pty does not say when its attributes change. Software sets them soon after it opens, or just before it writes. */
const LOOK_AFTER_MS = [30, 300, 1000];

export function openVirtualPort(system: PosixSystem, path: string, register: LinkRegister): Promise<Port> {
  const makePort = async (pty: HeldPty) => new VirtualPort(pty, await makeLink(path, pty.slavePath, register));
  return portOnNewPty(system, { address: path }, makePort);
}

/** The master side of a pty, with other software on the other. */
class VirtualPort extends PosixPort {
  override readonly kind = 'virtual';
  private stopWatching: (() => Promise<void>) | undefined;
  private look: NodeJS.Timeout | undefined;

  constructor(
    private readonly pty: HeldPty,
    private readonly removeLink: () => Promise<void>,
  ) {
    super(pty);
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
      data: (bytes, time) => {
        if (!this.look) lookAfter(LOOK_AFTER_MS.slice(0, 1));
        listener.data(bytes, time);
      },
    });
    const { heldSlave, slavePath } = this.pty;
    this.stopWatching = this.system.watchOpens(heldSlave.libc, slavePath, (closed) => {
      // On a real port the last close ends exclusive mode. Here no close is ever the last.
      if (closed) heldSlave.ioctlNow(this.system.requests.TIOCNXCL, 0);
      lookAfter(LOOK_AFTER_MS);
    });
  }

  protected override async shutDown(): Promise<void> {
    await this.stopWatching?.();
    await this.duplex.stop();
    clearTimeout(this.look);
    await this.removeLink();
    await this.descriptor.close();
    await this.pty.heldSlave.close();
  }
}
