import { watch } from 'node:fs';
import { IS_WINDOWS, listPorts } from './platform';

const POLL_MS = 1500;
/** One plug makes several nodes, and sysfs is complete a little after the first. */
const SETTLE_MS = 150;

/** Reports when the list of ports has changed. Returns how to stop. */
export function watchPorts(changed: () => void, folder = '/dev'): () => void {
  if (IS_WINDOWS) return pollPorts(changed);
  let timer: NodeJS.Timeout | undefined;
  try {
    const watcher = watch(folder, () => {
      clearTimeout(timer);
      timer = setTimeout(changed, SETTLE_MS);
    }).on('error', () => undefined);
    return () => {
      clearTimeout(timer);
      watcher.close();
    };
  } catch {
    return pollPorts(changed);
  }
}

/** For a system with no /dev, or with no inotify watch left. */
function pollPorts(changed: () => void): () => void {
  let known: string | undefined;
  let isStopped = false;
  const compare = async () => {
    const before = known;
    known = JSON.stringify(await listPorts());
    if (known !== before && !isStopped) changed();
  };
  // The next look is timed from the end of this one, so that slow ones cannot pile up.
  const timer = setTimeout(
    () =>
      void compare()
        .catch(() => undefined)
        .then(() => isStopped || timer.refresh()),
    POLL_MS,
  );
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
