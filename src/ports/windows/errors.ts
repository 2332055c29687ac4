import { PortError, systemCallError } from '../errors';
import { WIN } from './headers';

const ERRNO_NAMES: Readonly<Partial<Record<number, string>>> = {
  [WIN.ERROR_INVALID_FUNCTION]: 'ENOTSUP',
  [WIN.ERROR_NOT_SUPPORTED]: 'ENOTSUP',
  [WIN.ERROR_INVALID_HANDLE]: 'EINVAL',
  [WIN.ERROR_INVALID_PARAMETER]: 'EINVAL',
  [WIN.ERROR_FILE_NOT_FOUND]: 'ENOENT',
  [WIN.ERROR_PATH_NOT_FOUND]: 'ENOENT',
  [WIN.ERROR_ACCESS_DENIED]: 'EACCES',
  [WIN.ERROR_SEM_TIMEOUT]: 'ETIMEDOUT',
  [WIN.ERROR_GEN_FAILURE]: 'EIO',
  [WIN.ERROR_BAD_COMMAND]: 'ENODEV',
  [WIN.ERROR_DEVICE_NOT_CONNECTED]: 'ENODEV',
  [WIN.ERROR_DEVICE_REMOVED]: 'ENODEV',
};

/** `action` completes "Cannot …". */
export function win32Error(action: string, error: number): PortError {
  const code = ERRNO_NAMES[error];
  return code
    ? systemCallError(action, code)
    : new PortError(`Cannot ${action}: Windows reported error ${error}.`, 'EIO');
}

export function openError(path: string, error: number): PortError {
  switch (error) {
    case WIN.ERROR_FILE_NOT_FOUND:
    case WIN.ERROR_PATH_NOT_FOUND:
      return new PortError(`${path} does not exist. Check the name and the cable, or pick a listed port.`, 'ENOENT');
    // A serial driver answers a second open with "access denied".
    case WIN.ERROR_ACCESS_DENIED:
    case WIN.ERROR_SHARING_VIOLATION:
    case WIN.ERROR_BUSY:
      return new PortError(
        `${path} is busy: another program or pane has it open, or Windows denies access to it. ` +
          'Close the port there, then try again.',
        'EBUSY',
      );
    default:
      return win32Error(`open ${path}`, error);
  }
}

export function notComPortError(path: string): PortError {
  return new PortError(`${path} is not a serial port on Windows. Choose one such as COM3.`);
}
