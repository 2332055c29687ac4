import { Worker } from 'node:worker_threads';
import { loadLibc } from '../posix/libc';
import { createWakePipe } from '../posix/wake-pipe';
import { createWakeEvent } from '../windows/wake-event';
import { loadWin32 } from '../windows/win32';
import { CONTROL, sharedWords, type Order, type Report, type ThreadData } from './protocol';

export interface ThreadEvents {
  ready(): void;
  report(report: Report): void;
  /** The last call, after every report. */
  exited(error: unknown): void;
}

export interface RunningThread {
  send(order: Order): void;
  wake(): void;
  stop(): void;
}

export async function launchThread(events: ThreadEvents): Promise<RunningThread> {
  const waker = process.platform === 'win32' ? createWakeEvent(await loadWin32()) : createWakePipe(await loadLibc());
  const control = sharedWords(CONTROL.length);
  let worker: Worker;
  try {
    worker = new Worker(require.resolve('#reader-thread'), {
      workerData: { wakeHandle: waker.handle, control } satisfies ThreadData,
      // The host's own options include its debugger's port.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
  } catch (error) {
    waker.close();
    throw error;
  }

  let hasExited = false;
  let failure: unknown = 'it was ended';
  const wake = () => {
    if (!hasExited && Atomics.exchange(control, CONTROL.hasOrders, 1) === 0) waker.wake();
  };
  const stop = () => {
    Atomics.store(control, CONTROL.mustStop, 1);
    if (!hasExited) waker.wake();
  };
  // Node waits for its workers when it exits, and cannot end one that is inside a native call.
  process.once('exit', stop);
  worker
    .on('message', (report: Report | 'ready') => (report === 'ready' ? events.ready() : events.report(report)))
    .on('error', (error) => (failure = error))
    .once('exit', () => {
      hasExited = true;
      process.off('exit', stop);
      waker.close();
      events.exited(failure);
    });
  return {
    send(order) {
      worker.postMessage(order);
      wake();
    },
    wake,
    stop,
  };
}
