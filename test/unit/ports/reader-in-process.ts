import { onTestFinished, vi } from 'vitest';
import * as launch from '../../../src/ports/reader/launch';
import { ReaderLoop } from '../../../src/ports/reader/loop';

/** A simulated system lives in the test's own thread, so the reader's real loop has to run there too. */
export function readOnThisThread(poller) {
  let loop: ReaderLoop<never> | undefined;
  const spy = vi.spyOn(launch, 'launchThread').mockImplementation((events) => {
    const started = (loop = new ReaderLoop<never>(poller, (report) => void setImmediate(() => events.report(report))));
    events.ready();
    return Promise.resolve({
      send: (order) => started.obey(order),
      wake() {},
      stop: () => events.exited(undefined),
    });
  });
  onTestFinished(() => spy.mockRestore());
  return {
    turn: () => loop?.turn(),
    keepTurning() {
      const timer = setInterval(() => loop?.turn(), 1);
      onTestFinished(() => clearInterval(timer));
    },
  };
}
