import type * as Koffi from 'koffi';
import { errorMessage, PortError } from './errors';

/** Loads on first use, so that activation is quick and survives a binary that does not fit this machine. */
export async function loadKoffi(): Promise<typeof Koffi.default> {
  try {
    return (await import('koffi')).default;
  } catch (error) {
    const detail = errorMessage(error).split('\n', 1).join('');
    throw new PortError(
      `Serial TTY cannot load its native module (koffi), so it cannot open ports. ` +
        `Reinstall the extension with the package for ${process.platform}-${process.arch}. The loader said: ${detail}`,
    );
  }
}
