import { constants } from 'node:os';
import { DescriptorWatch } from '../posix/descriptor-watch';
import { errnoName, isFailure, WRITE, type Libc } from '../posix/libc';
import { emptyWakePipe } from '../posix/wake-pipe';
import type { Poller } from '../reader/poller';

/** Plain `select` refuses descriptors from 1024 on, which a busy extension host can reach. */
const UNLIMITED_SELECT = 'select$DARWIN_EXTSN';

const add = (set: Uint8Array, fd: number) => (set[fd >> 3] = (set[fd >> 3] ?? 0) | (1 << (fd & 7)));
const has = (set: Uint8Array, fd: number) => ((set[fd >> 3] ?? 0) & (1 << (fd & 7))) !== 0;

function timeval(milliseconds: number): Uint8Array | null {
  if (milliseconds === Infinity) return null;
  const microseconds = BigInt(Math.ceil(milliseconds * 1000));
  return new Uint8Array(BigInt64Array.of(microseconds / 1_000_000n, microseconds % 1_000_000n).buffer);
}

/** Through select, since poll on macOS is not for devices. */
export function selectPoller(libc: Libc, wakeFd: number, symbol = UNLIMITED_SELECT): Poller<DescriptorWatch> {
  const select = libc.call('int select(int, void *, void *, void *, void *)', symbol);
  /** select does not tell of a hang-up. A write of nothing sends nothing, and fails after one. */
  const askIfHungUp = (fd: number) =>
    [constants.errno.EIO, constants.errno.ENXIO].includes(-libc.call(WRITE)(fd, new Uint8Array(1), 0));

  return {
    watch: ({ handle }) => new DescriptorWatch(libc, handle, askIfHungUp),
    wait(watches, milliseconds) {
      const count = Math.max(wakeFd, ...watches.map(({ fd }) => fd)) + 1;
      const size = 8 * Math.ceil(count / 64);
      const [reads, writes] = [new Uint8Array(size), new Uint8Array(size)];
      add(reads, wakeFd);
      for (const { fd, wantsInput, wantsRoom } of watches) {
        if (wantsInput) add(reads, fd);
        if (wantsRoom) add(writes, fd);
      }

      const result = select(count, reads, writes, null, timeval(milliseconds));
      // A descriptor that was revoked fails the whole call. Reading each one finds it.
      const isRevoked = result === -constants.errno.EBADF;
      if (isFailure(result) && !isRevoked) throw new Error(`select: ${errnoName(result)}`);
      for (const watch of watches) {
        watch.mayHaveInput = isRevoked || (result > 0 && has(reads, watch.fd));
        watch.hasRoom = isRevoked || (result > 0 && has(writes, watch.fd));
      }
      if (result > 0 && has(reads, wakeFd)) emptyWakePipe(libc, wakeFd);
    },
  };
}
