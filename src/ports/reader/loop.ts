import { Intake } from './intake';
import type { Poller, Watch } from './poller';
import type { Order, PortReport, Report } from './protocol';

/** The work of the reader thread, for all ports. */
export class ReaderLoop<Watched extends Watch> {
  private readonly intakes = new Map<number, Intake<Watched>>();
  private watches: Watched[] = [];

  constructor(
    private readonly poller: Poller<Watched>,
    private readonly post: (report: Report) => void,
  ) {}

  /** Waits for something to happen, and deals with it. */
  turn(): void {
    let milliseconds = Infinity;
    for (const intake of this.intakes.values()) milliseconds = Math.min(milliseconds, intake.prepare());
    this.poller.wait(this.watches, milliseconds);
    for (const intake of this.intakes.values()) intake.work();
  }

  obey(order: Order): void {
    const { id } = order;
    const report = (news: PortReport) => this.post({ ...news, id });
    const intake = this.intakes.get(id);
    switch (order.type) {
      case 'add':
        this.intakes.set(id, new Intake(this.poller.watch(order.source, report), order.shared, order.capacity, report));
        return this.listWatches();
      case 'awaitRoom':
        if (intake) intake.watch.wantsRoom = true;
        return;
      case 'endWhenQuiet':
        return intake?.endWhenQuiet(order.milliseconds);
      case 'catchUp':
        intake?.post();
        return report({ type: 'done' });
      case 'remove':
        intake?.close();
        this.intakes.delete(id);
        this.listWatches();
        return report({ type: 'done' });
    }
  }

  /** Lets go of every port. */
  close(): void {
    for (const intake of this.intakes.values()) intake.close();
  }

  private listWatches(): void {
    this.watches = [...this.intakes.values()].map(({ watch }) => watch);
  }
}
