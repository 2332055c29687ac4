import { once } from 'node:events';
import { errorMessage, openSharedPty, type LinkRegister, type SharedPty, type Visit, type Visitor } from '../../ports';
import { Mutex } from '../../session';
import { Client, type ClientHost } from './client';
import type { Share } from './share';

/** A pty does not say when its attributes change. */
const SPEED_POLL_MS = 25;
const MOST_WAITING = 8;

/** A link to a pty, for programs that want a device. Whoever has it open counts as one client. */
export class LinkShare implements Share {
  readonly address;
  private pty: SharedPty | undefined;
  /** The one that has it open, and those whose bytes have yet to leave. */
  private readonly clients = new Set<Client>();
  private readonly steps = new Mutex();
  private isClosed = false;
  private subscription: { dispose(): void } | undefined;

  private constructor(
    path: string,
    private readonly register: LinkRegister,
    private readonly host: ClientHost,
  ) {
    this.address = { kind: 'link', path } as const;
  }

  static async open(path: string, register: LinkRegister, host: ClientHost): Promise<Share> {
    const [share, { session }] = [new LinkShare(path, register, host), host];
    let speed = session.wantedAttributes.ospeed;
    await share.makePty();
    function follow(): void {
      if (speed === session.wantedAttributes.ospeed) return;
      speed = session.wantedAttributes.ospeed;
      share.pty?.setSpeed(speed).catch(() => undefined);
    }
    share.subscription = session.onDidChange(follow);
    return share;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.subscription?.dispose();
    const clients = [...this.clients];
    for (const client of clients) client.drop();
    await this.steps.run(async () => this.pty?.close());
    for (const { loan } of clients) await loan?.ending;
  }

  private async makePty(): Promise<void> {
    const events = { arrived: (visit: Visit) => this.welcome(visit), spoilt: () => this.renew() };
    this.pty = await openSharedPty(this.address.path, this.host.session.wantedAttributes.ospeed, this.register, events);
  }

  /** The only way to hang up on a program. */
  private renew(): void {
    if (this.isClosed) return;
    const renewing = this.steps.run(async () => {
      const { pty } = this;
      this.pty = undefined;
      await pty?.close();
      if (!this.isClosed) await this.makePty();
    });
    renewing.catch((error: unknown) => this.host.session.warn(errorMessage(error)));
  }

  private welcome(visit: Visit): Visitor {
    // A program must wait, as on a real port, and not leave ever more bytes behind.
    if (this.clients.size >= MOST_WAITING) {
      visit.setReading(false);
      [...this.clients].at(-1)?.gone.addEventListener('abort', () => visit.setReading(true));
    }
    const { pty } = this;
    const before = [...this.clients].at(-1)?.gone;
    const peer = { ...visit, name: `A program on ${this.address.path}`, hangUp: () => this.renew() };
    const client = new Client(this.host, peer);
    this.clients.add(client);
    client.gone.addEventListener('abort', () => this.clients.delete(client));
    // `echo a > link; echo b > link` must stay in order.
    if (before) client.inTurn(() => before.aborted || once(before, 'abort'));

    let applied: number | undefined;
    let isLooking = false;
    async function followSpeed(): Promise<void> {
      const speed = (await pty?.getAttributes().catch(() => undefined))?.ospeed;
      isLooking = false;
      if (!speed || speed === applied) return;
      const loan = await client.takeLine();
      if (loan) await loan.setAttributes({ ospeed: (applied = speed), ispeed: 0 });
    }
    const lookSoon = () => {
      if (!isLooking) client.inTurn(followSpeed);
      isLooking = true;
    };
    const poll = setInterval(lookSoon, SPEED_POLL_MS);
    client.gone.addEventListener('abort', () => clearInterval(poll));
    lookSoon();
    return {
      data: (bytes) => {
        lookSoon();
        client.send(bytes);
      },
      writable: () => client.outbox.flush(),
      left: () => {
        clearInterval(poll);
        client.leave();
      },
    };
  }
}
