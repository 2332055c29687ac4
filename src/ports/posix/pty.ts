import { PortError, errorMessage } from '../errors';
import { Descriptor } from './descriptor';
import { surveyTerminal, type OpenTerminal } from './posix-port';
import type { PosixSystem } from './system';

export interface Pty {
  readonly master: Descriptor;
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

/** The master as a port. Its attributes are the slave's, which macOS requires to be open first. */
export function surveyMaster(
  system: PosixSystem,
  { master }: Pty,
  slave: Descriptor,
  address: string,
): Promise<OpenTerminal> {
  return surveyTerminal({
    system,
    descriptor: master,
    slave: system.masterSharesTerminal ? slave : undefined,
    address,
    facts: { isTerminal: true, isPty: true },
  });
}
