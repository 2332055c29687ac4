import { DescriptorWatch } from '../posix/descriptor-watch';
import { errnoName, isFailure, type Libc } from '../posix/libc';
import { emptyWakePipe } from '../posix/wake-pipe';
import type { Poller } from '../reader/poller';

const [POLLIN, POLLOUT] = [0x1, 0x4];
const POLL_GONE = 0x8 | 0x10 | 0x20; // POLLERR, POLLHUP, POLLNVAL

export function pollPoller(libc: Libc, wakeFd: number): Poller<DescriptorWatch> {
  const poll = libc.call('int poll(void *, unsigned long, int)');
  /** Two words for each struct pollfd: the descriptor, then the events asked for and, above them, those that came. */
  let words = new Int32Array();
  let bytes = new Uint8Array();
  const eventsAt = (index: number) => (words[2 * index + 1] ?? 0) >>> 16;

  return {
    watch: ({ handle }) => new DescriptorWatch(libc, handle),
    wait(watches, milliseconds) {
      const last = watches.length;
      if (words.length !== 2 * (last + 1)) bytes = new Uint8Array((words = new Int32Array(2 * (last + 1))).buffer);
      watches.forEach(({ fd, wantsInput, wantsRoom }, index) => {
        // A hang-up is reported unasked, and would make us spin on a port that is not being read.
        words[2 * index] = wantsInput || wantsRoom ? fd : -1;
        words[2 * index + 1] = (wantsInput ? POLLIN : 0) | (wantsRoom ? POLLOUT : 0);
      });
      words[2 * last] = wakeFd;
      words[2 * last + 1] = POLLIN;

      const result = poll(bytes, last + 1, milliseconds === Infinity ? -1 : Math.ceil(milliseconds));
      if (isFailure(result)) throw new Error(`poll: ${errnoName(result)}`);
      watches.forEach((watch, index) => {
        const events = eventsAt(index);
        watch.isHungUp = (events & POLL_GONE) !== 0;
        watch.mayHaveInput = (events & (POLLIN | POLL_GONE)) !== 0;
        watch.hasRoom = (events & (POLLOUT | POLL_GONE)) !== 0;
      });
      if (eventsAt(last) !== 0) emptyWakePipe(libc, wakeFd);
    },
  };
}
