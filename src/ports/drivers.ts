import { errorCode, errorMessage, PortError } from './errors';
import { LoadError, loadKoffi, loadSerialport } from './native';
import type { Driver, Port } from './port';
import { ThreadError } from './reader/thread';

export const DRIVER_CHOICES = ['auto', 'native', 'serialport'] as const;
export type DriverChoice = (typeof DRIVER_CHOICES)[number];

/** A request that the device turned down, and that serialport does not make, or makes in another way. */
const REFUSALS = [
  'ENOTTY',
  'ENOTSUP',
  'EOPNOTSUPP',
  'EINVAL',
  'ENOSYS',
  ...(process.platform === 'win32' ? ['EIO', 'ETIMEDOUT'] : []),
];

/** Our own driver failed to open a port, where the serialport driver might not. */
export class NativeOpenError extends PortError {
  constructor(cause: unknown) {
    const offer = 'The serialport driver may get in: set "driver": "serialport" in a profile.';
    super(`${errorMessage(cause)} ${offer}`, errorCode(cause));
  }
}

/** Why our own driver cannot run here, if so. */
export const nativeFailure = () => failureOf(loadKoffi());

const failureOf = (loading: Promise<unknown>) =>
  loading.then(
    () => undefined,
    (error: unknown) => error as LoadError,
  );

/** Which driver opens a device. Once it has fallen back it stays with that, so that a session's abilities do not change. */
export class DriverPicker {
  private fellBackFor: LoadError | undefined;

  constructor(private readonly choice: DriverChoice = 'auto') {}

  get driver(): Driver {
    return this.choice === 'serialport' || this.fellBackFor ? 'serialport' : 'native';
  }

  get firstNotice(): string | undefined {
    const reason = this.fellBackFor?.reason;
    return reason && `Using the serialport driver, which can do less, because koffi does not load. ${reason}`;
  }

  async open(openWith: Record<Driver, () => Promise<Port>>): Promise<Port> {
    if (this.choice === 'auto') this.fellBackFor ??= await nativeFailure();
    try {
      return await openWith[this.driver]();
    } catch (error) {
      if (this.fellBackFor && error instanceof LoadError)
        throw new PortError(`${this.fellBackFor.message} ${error.message}`);
      const isOurs =
        error instanceof LoadError || error instanceof ThreadError || REFUSALS.includes(errorCode(error) ?? '');
      throw this.driver === 'native' && isOurs ? new NativeOpenError(error) : error;
    }
  }
}

/** For a bug report. */
export async function driverReport(): Promise<string[]> {
  const [koffi, serialport] = [await nativeFailure(), await failureOf(loadSerialport())];
  const verdict = (failure?: LoadError) => (failure ? `does not load. ${failure.reason}` : 'loads');
  return [`native (koffi): ${verdict(koffi)}`, `serialport: ${verdict(serialport)}`];
}
