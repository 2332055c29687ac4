import type { Waker } from '../reader/protocol';
import { demand, type Win32 } from './win32';

/** An event that resets itself when the thread's wait has seen it. */
export function createWakeEvent(win32: Win32): Waker {
  const handle = demand('start reading', win32.callNow('CreateEventW', null, 0, 0, null));
  return {
    handle,
    wake: () => void win32.callNow('SetEvent', handle),
    close: () => void win32.callNow('CloseHandle', handle),
  };
}
