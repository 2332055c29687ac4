// The reader thread's entry point, bundled as dist/reader.js. It never returns to its event loop.
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { selectPoller } from '../darwin/poller';
import { pollPoller } from '../linux/poller';
import { loadLibc } from '../posix/libc';
import { overlappedPoller } from '../windows/poller';
import { loadWin32 } from '../windows/win32';
import { ReaderLoop } from './loop';
import type { Poller } from './poller';
import { CONTROL, type Order, type Report, type ThreadData } from './protocol';

/** Below this, copying is quicker than handing the memory over. */
const SMALLEST_TRANSFER = 4096;

async function createPoller(wakeHandle: number): Promise<Poller> {
  if (process.platform === 'win32') return overlappedPoller(await loadWin32(), wakeHandle);
  return (process.platform === 'darwin' ? selectPoller : pollPoller)(await loadLibc(), wakeHandle);
}

async function serve(host: MessagePort, { wakeHandle, control }: ThreadData): Promise<void> {
  const post = (report: Report) => {
    const isLarge = report.type === 'batch' && report.bytes.length >= SMALLEST_TRANSFER;
    host.postMessage(report, isLarge ? [report.bytes.buffer as ArrayBuffer] : undefined);
  };
  const loop = new ReaderLoop(await createPoller(wakeHandle), post);
  host.postMessage('ready');
  try {
    while (Atomics.load(control, CONTROL.mustStop) === 0) {
      loop.turn();
      if (Atomics.exchange(control, CONTROL.hasOrders, 0) === 0) continue;
      for (let next = receiveMessageOnPort(host); next; next = receiveMessageOnPort(host))
        loop.obey(next.message as Order);
    }
  } finally {
    loop.close();
  }
}

// A failure ends the thread as an unhandled rejection, which the host gets as its `error`.
if (parentPort) void serve(parentPort, workerData as ThreadData);
