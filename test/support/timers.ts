import { createHook } from 'node:async_hooks';

/** Counts the live timers that were set by code whose stack matches `owner`, and none of the test runner's. */
export function watchTimers(owner = /[\\/]src[\\/](?!workbench)\w+[\\/]/) {
  const live = new Set<number>();
  let started = 0;
  const hook = createHook({
    init(id, type) {
      if ((type !== 'Timeout' && type !== 'Immediate') || !owner.test(new Error().stack ?? '')) return;
      live.add(id);
      started++;
    },
    destroy: (id) => void live.delete(id),
  }).enable();
  return { live: () => live.size, started: () => started, stop: () => void hook.disable() };
}
