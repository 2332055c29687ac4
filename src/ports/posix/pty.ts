import { PortError, errorMessage } from '../errors';
import { Channel } from '../reader/channel';
import { Descriptor } from './descriptor';
import { surveyTerminal, type OpenTerminal } from './posix-port';
import type { PosixSystem } from './system';

export interface Pty {
  readonly master: Descriptor;
  readonly slavePath: string;
}

/** A pty with its master as the port. We hold the slave too, so that others can close it without hanging us up. */
export interface HeldPty extends OpenTerminal {
  readonly heldSlave: Descriptor;
  readonly slavePath: string;
}

export async function createPty(): Promise<Pty> {
  let master: Descriptor | undefined;
  try {
    master = await Descriptor.open('/dev/ptmx');
    const name = Buffer.alloc(128);
    await master.call('grant the pty', 'int grantpt(int)');
    await master.call('unlock the pty', 'int unlockpt(int)');
    await master.call('name the pty', 'int ptsname_r(int, void *, size_t)', name, name.length);
    return { master, slavePath: name.toString('utf8', 0, name.indexOf(0)) };
  } catch (error) {
    await master?.close();
    throw error instanceof PortError ? error : new PortError(`Cannot create a pseudoterminal: ${errorMessage(error)}`);
  }
}

/** Makes a port of a new pty, or leaves nothing open. A program needs a `blocking` slave. */
export async function portOnNewPty<Made>(
  system: PosixSystem,
  { address, blocking }: { address?: string; blocking?: boolean },
  makePort: (pty: HeldPty) => Made | Promise<Made>,
): Promise<Made> {
  const { master, slavePath } = await createPty();
  let heldSlave: Descriptor | undefined;
  let channel: Channel | undefined;
  try {
    // The master's attributes are the slave's, which macOS requires to be open first.
    heldSlave = await Descriptor.open(slavePath, { blocking });
    channel = await Channel.open();
    const terminal = await surveyTerminal({
      system,
      descriptor: master,
      channel,
      slave: system.masterSharesTerminal ? heldSlave : undefined,
      address: address ?? slavePath,
      facts: { isTerminal: true, isPty: true },
    });
    return await makePort({ ...terminal, heldSlave, slavePath });
  } catch (error) {
    await channel?.close();
    await heldSlave?.close();
    await master.close();
    throw error;
  }
}
