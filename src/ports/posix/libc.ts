import { constants } from 'node:os';
import { getSystemErrorName } from 'node:util';
import { loadKoffi } from '../native';

// Through libc rather than fs, which would build an exception for every EAGAIN.
export const READ = 'intptr_t read(int, void *, size_t)';
export const WRITE = 'intptr_t write(int, const void *, size_t)';

type Argument = number | string | Uint8Array | null;

/** Results are as in the kernel: a negative one is minus errno. */
export interface SystemCall {
  (...values: Argument[]): number;
  /** On a thread of Node's pool, for calls that can wait on hardware. */
  async(...values: Argument[]): Promise<number>;
}

export interface Libc {
  /** Takes a C prototype, and the symbol if that is not the function's name. */
  call(prototype: string, symbol?: string): SystemCall;
}

export const errnoName = (result: number): string => getSystemErrorName(result);

/** Whether a result is an error that trying again will not cure. */
export const isFailure = (result: number): boolean =>
  result < 0 && result !== -constants.errno.EAGAIN && result !== -constants.errno.EINTR;

let loaded: Libc | undefined;

export async function loadLibc(): Promise<Libc> {
  if (loaded) return loaded;
  const koffi = await loadKoffi();
  // The process's own symbols, whether its libc is glibc, musl or libSystem.
  const library = koffi.load(null);
  const calls = new Map<string, SystemCall>();
  const withErrno = (result: unknown) => (Number(result) < 0 ? -koffi.errno() : Number(result));

  function declare(prototype: string, symbol?: string): SystemCall {
    const [, result = '', parameters = ''] = /^(.*) \w+\((.*)\)$/.exec(prototype) ?? [];
    const native = symbol ? library.func(symbol, result, parameters.split(', ')) : library.func(prototype);
    const inPool = (...values: Argument[]) =>
      new Promise<number>((resolve, reject) => {
        native.async(...values, (error: Error | null, result: unknown) => {
          if (error) reject(error);
          else resolve(withErrno(result));
        });
      });
    return Object.assign((...values: Argument[]) => withErrno(native(...values)), { async: inPool });
  }

  return (loaded ??= {
    call(prototype, symbol) {
      const call = calls.get(prototype) ?? declare(prototype, symbol);
      calls.set(prototype, call);
      return call;
    },
  });
}
