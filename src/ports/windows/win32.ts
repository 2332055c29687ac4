import { loadKoffi } from '../native';
import { win32Error } from './errors';
import { WIN } from './headers';
import { FFI_TYPES, PROTOTYPES, type FunctionName } from './prototypes';

export type Argument = number | bigint | string | Buffer | null;

export interface Outcome {
  readonly value: number;
  /** GetLastError, which means something only if `value` says that the call failed. */
  readonly error: number;
}

/** All that we ask of Windows goes through here, so that tests can stand in for a driver. */
export interface Win32 {
  /** For calls that never wait, and for the reader thread. */
  callNow(name: FunctionName, ...values: Argument[]): Outcome;
  /** On a thread of Node's pool, for calls that can wait on hardware. */
  call(name: FunctionName, ...values: Argument[]): Promise<Outcome>;
  /** Windows' own wait threads do the waiting, so an idle port holds none of Node's. */
  signalled(handle: number): Promise<void>;
  addressOf(buffer: Buffer): bigint;
}

export const readHandle = (buffer: Buffer, offset = 0): number => Number(buffer.readBigInt64LE(offset));

/** Returns the value of a call that succeeded. `action` completes "Cannot …". */
export function demand(action: string, { value, error }: Outcome): number {
  if (value === 0 || value === WIN.INVALID_HANDLE_VALUE) throw win32Error(action, error);
  return value;
}

let loaded: Win32 | undefined;

export async function loadWin32(): Promise<Win32> {
  const koffi = await loadKoffi();
  return (loaded ??= bind(koffi));
}

function bind(koffi: Awaited<ReturnType<typeof loadKoffi>>): Win32 {
  const functions = new Map(
    Object.entries(PROTOTYPES).flatMap(([dll, prototypes]) => {
      const library = koffi.load(`${dll}.dll`);
      return Object.entries(prototypes).map(([name, prototype]) => {
        const [result = 'void', ...parameters] = prototype.split(' ').map((type) => FFI_TYPES[type] ?? 'void *');
        return [name, library.func(name, result, parameters)] as const;
      });
    }),
  );
  const native = (name: FunctionName) => {
    const found = functions.get(name);
    if (!found) throw new Error(`${name} has no prototype.`);
    return found;
  };
  // koffi keeps the last error safe from Node, and brings it back from a worker thread.
  const outcome = (value: unknown) => ({ value: Number(value), error: Number(native('GetLastError')()) });
  const callNow: Win32['callNow'] = (name, ...values) => outcome(native(name)(...values));

  const waiting = new Map<number, () => void>();
  // koffi relays this from Windows' thread to ours. It is never unregistered, so no late call can miss it.
  const register = () =>
    koffi.register(
      (handle: number) => waiting.get(handle)?.(),
      koffi.pointer(koffi.proto('void', ['intptr_t', 'uint8_t'])),
    );
  // On first use: there are only so many such callbacks, and each reader thread would take one.
  let onSignal: ReturnType<typeof register> | undefined;

  return {
    callNow,
    addressOf: (buffer) => koffi.address(buffer),
    call: (name, ...values) =>
      new Promise((resolve, reject) => {
        native(name).async(...values, (error: Error | null, value: unknown) => {
          if (error) reject(error);
          else resolve(outcome(value));
        });
      }),
    signalled: (handle) =>
      new Promise((resolve) => {
        const wait = Buffer.alloc(8);
        const values = [wait, handle, (onSignal ??= register()), handle, WIN.INFINITE, WIN.WT_EXECUTEONLYONCE];
        demand('wait for the port', callNow('RegisterWaitForSingleObject', ...values));
        waiting.set(handle, () => {
          waiting.delete(handle);
          // In a turn of its own: Windows' thread is blocked until this callback returns.
          setImmediate(() => {
            callNow('UnregisterWait', readHandle(wait));
            resolve();
          });
        });
      }),
  };
}
