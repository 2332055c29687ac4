import { closeSync } from 'node:fs';
import type { Libc } from '../posix/libc';
import { Channel } from '../reader/channel';

const IN_NONBLOCK_CLOEXEC = 0x800 | 0x80000;
const IN_CLOSE = 0x8 | 0x10;
const IN_OPEN = 0x20;
/** An event on a watched file carries no name, so each has this size, with its mask at offset 4. */
const EVENT_BYTES = 16;

const ignore = () => undefined;

/** Through inotify directly: fs.watch does not report opens. Without inotify it reports nothing. */
export function watchOpens(libc: Libc, path: string, report: (lastWasClose: boolean) => void): () => Promise<void> {
  const fd = libc.call('int inotify_init1(int)')(IN_NONBLOCK_CLOEXEC);
  if (fd < 0) return () => Promise.resolve();
  libc.call('int inotify_add_watch(int, const char *, uint32_t)')(fd, path, IN_OPEN | IN_CLOSE);

  const channel = new Channel();
  channel.read(() => ({ handle: fd }));
  channel.listen({
    data: (events) => report(((events.at(4 - EVENT_BYTES) ?? 0) & IN_CLOSE) !== 0),
    gap: ignore,
    writable: ignore,
    ended: ignore,
  });
  return async () => {
    await channel.close();
    closeSync(fd);
  };
}
