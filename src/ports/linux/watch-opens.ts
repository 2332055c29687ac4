import { closeSync } from 'node:fs';
import type { Libc } from '../posix/libc';

const IN_NONBLOCK_CLOEXEC = 0x800 | 0x80000;
const IN_CLOSE = 0x8 | 0x10;
const IN_OPEN = 0x20;
/** An event on a watched file carries no name, so each has this size, with its mask at offset 4. */
const EVENT_BYTES = 16;

/** Through inotify directly: fs.watch does not report opens. Without inotify it reports nothing. */
export function watchOpens(libc: Libc, path: string, report: (lastWasClose: boolean) => void): () => void {
  const fd = libc.call('int inotify_init1(int)')(IN_NONBLOCK_CLOEXEC);
  if (fd < 0) return () => undefined;
  libc.call('int inotify_add_watch(int, const char *, uint32_t)')(fd, path, IN_OPEN | IN_CLOSE);

  const events = Buffer.alloc(64 * EVENT_BYTES);
  const watcher = libc.watcher(fd, () => {
    const length = libc.call('intptr_t read(int, void *, size_t)')(fd, events, events.length);
    if (length >= EVENT_BYTES) report((events.readUInt32LE(length - EVENT_BYTES + 4) & IN_CLOSE) !== 0);
  });
  watcher.watch({ readable: true, writable: false });
  return () => {
    watcher.close();
    closeSync(fd);
  };
}
