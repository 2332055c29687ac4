import { errorCode } from '../errors';
import type { Port } from '../port';
import { Channel } from '../reader/channel';
import { ComHandle } from './com-handle';
import { comName } from './com-names';
import { ComPort } from './com-port';
import { DCB_LACKS } from './dcb';
import { notComPortError } from './errors';
import { STRUCTS, WIN } from './headers';
import type { Win32 } from './win32';

/** Room for what arrives while the reader thread starts. Drivers take it as a hint. */
const QUEUE_BYTES = { input: 256 * 1024, output: 4096 };
const IDLE_READ_MS = 1000;

/** With these values a read returns as soon as there is a byte, and a write waits as long as flow control holds it. */
function timeouts(): Buffer {
  const { size, ReadIntervalTimeout, ReadTotalTimeoutMultiplier, ReadTotalTimeoutConstant } = STRUCTS.COMMTIMEOUTS;
  const struct = Buffer.alloc(size);
  struct.writeUInt32LE(WIN.MAXDWORD, ReadIntervalTimeout);
  struct.writeUInt32LE(WIN.MAXDWORD, ReadTotalTimeoutMultiplier);
  struct.writeUInt32LE(IDLE_READ_MS, ReadTotalTimeoutConstant);
  return struct;
}

const works = (call: Promise<unknown>) =>
  call.then(
    () => true,
    () => false,
  );

export async function openComPort(win32: Win32, path: string): Promise<Port> {
  const handle = await ComHandle.open(win32, path);
  let channel: Channel | undefined;
  try {
    const foundDcb = await handle.readDcb().catch((error: unknown) => {
      throw ['ENOTSUP', 'EINVAL'].includes(errorCode(error) ?? '') ? notComPortError(path) : error;
    });
    await works(handle.call('size the queues', 'SetupComm', QUEUE_BYTES.input, QUEUE_BYTES.output));
    await handle.call('set the time-outs', 'SetCommTimeouts', timeouts());
    const hasLines = await works(handle.readModemStatus());
    const hasStatus = await works(handle.queuedOutput());
    // Those flags are from before our time.
    handle.errors = { frame: 0, parity: 0, overrun: 0, break: 0 };
    const port = new ComPort(handle, (channel = await Channel.open()), comName(path), foundDcb, {
      lines: hasLines ? undefined : 'This device has no modem lines.',
      errorCounts: hasStatus ? undefined : 'This device does not report line errors.',
      fields: DCB_LACKS,
    });
    // As an open does on POSIX. Many USB boards send nothing until DTR is up.
    await works(port.setLines({ dtr: true, rts: true }));
    return port;
  } catch (error) {
    await handle.close();
    await channel?.close();
    throw error;
  }
}
