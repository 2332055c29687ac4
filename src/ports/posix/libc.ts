import { getSystemErrorName } from 'node:util';
import { loadKoffi } from '../native';

type Argument = number | string | Uint8Array;

/** Results are as in the kernel: a negative one is minus errno. */
export interface SystemCall {
  (...values: Argument[]): number;
  /** On a worker thread, for calls that can wait on hardware. */
  async(...values: Argument[]): Promise<number>;
}

export interface Interest {
  readonly readable: boolean;
  readonly writable: boolean;
}

export interface Watcher {
  watch(interest: Interest): void;
  close(): void;
}

export interface Libc {
  /** Takes a C prototype. */
  call(prototype: string): SystemCall;
  /** Level-triggered. After `failed` the watcher has stopped, as libuv does on POLLERR. */
  watcher(fd: number, ready: (failed: boolean) => void): Watcher;
}

export const errnoName = (result: number): string => getSystemErrorName(result);

let loaded: Libc | undefined;

export async function loadLibc(): Promise<Libc> {
  if (loaded) return loaded;
  const koffi = await loadKoffi();
  // The process's own symbols, whether its libc is glibc, musl or libSystem.
  const library = koffi.load(null);
  const calls = new Map<string, SystemCall>();
  const withErrno = (result: unknown) => (Number(result) < 0 ? -koffi.errno() : Number(result));

  function declare(prototype: string): SystemCall {
    const native = library.func(prototype);
    const onWorker = (...values: Argument[]) =>
      new Promise<number>((resolve, reject) => {
        native.async(...values, (error: Error | null, result: unknown) => {
          if (error) reject(error);
          else resolve(withErrno(result));
        });
      });
    return Object.assign((...values: Argument[]) => withErrno(native(...values)), { async: onWorker });
  }

  return (loaded ??= {
    call(prototype) {
      const call = calls.get(prototype) ?? declare(prototype);
      calls.set(prototype, call);
      return call;
    },
    watcher(fd, ready) {
      // koffi passes libuv's status first, whatever its typings say. It may change this, so its version is pinned.
      const onPoll = (status: unknown) => ready(status !== 0);
      const handle = koffi.node.poll(fd, {}, onPoll);
      return { watch: (interest) => handle.start(interest, onPoll), close: () => handle.close() };
    },
  });
}
