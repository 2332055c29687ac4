import { errorCode, errorMessage, type LinkRegister } from '../../ports';
import { Cancelled, isCancellation, Mutex, pause, type TtySession } from '../../session';
import { isLoopback, textOf, type ServerAddress, type ShareAddress } from './address';
import { MOST_SHARES } from './fields';
import { LinkShare } from './link-share';
import { shareAsServer } from './server-share';
import type { Share } from './share';

/** After a reload, the window's old extension host can hold the address a little longer. */
const RETRY = { times: 10, pauseMs: 300 };
/** Whatever can reach the port can come and go without end. */
const NOTES = { most: 30, milliseconds: 10_000 };

export interface SharesHost {
  readonly links: LinkRegister;
  isTrusted(): boolean;
  /** Rejects unless the user agrees to an address that other machines can reach. */
  consent(address: ServerAddress): Promise<void>;
}

/** One session's shares. */
export class Shares {
  /** By the address as it was asked for. Absent while it is being opened. */
  private readonly wanted = new Map<
    string,
    { readonly address: ShareAddress; opening: Promise<Share>; share?: Share }
  >();
  private readonly closings = new Mutex();
  private notes = { since: -Infinity, count: 0 };

  constructor(
    private readonly session: TtySession,
    private readonly host: SharesHost,
  ) {
    session.atEnd(() => this.stop());
  }

  get addresses(): ShareAddress[] {
    return [...this.wanted.values()].flatMap(({ share }) => share?.address ?? []);
  }

  /** Also those that are not open yet. */
  get asked(): ShareAddress[] {
    return [...this.wanted.values()].map(({ address }) => address);
  }

  async settled(): Promise<void> {
    await Promise.allSettled([...this.wanted.values()].map(({ opening }) => opening));
  }

  /** Resolves to the address with the port that it got. */
  async add(address: ShareAddress, retries = 0): Promise<ShareAddress> {
    const key = textOf(address);
    const known =
      this.wanted.get(key) ?? [...this.wanted.values()].find(({ share }) => share && textOf(share.address) === key);
    if (known) return (await known.opening).address;
    if (this.wanted.size >= MOST_SHARES) throw new Error(`A session can have ${MOST_SHARES} shares.`);
    const isWanted = () => this.wanted.get(key) === entry;
    const entry: { address: ShareAddress; opening: Promise<Share>; share?: Share } = {
      address,
      opening: this.open(address, retries, isWanted),
    };
    this.wanted.set(key, entry);
    try {
      entry.share = await entry.opening;
    } catch (error) {
      if (isWanted()) this.wanted.delete(key);
      throw error;
    }
    this.session.notice(`Shared at ${textOf(entry.share.address)}.`);
    this.session.announce();
    return entry.share.address;
  }

  /** For a profile's, without which the session goes on. */
  want(addresses: readonly ShareAddress[]): void {
    for (const address of addresses)
      this.add(address, RETRY.times).catch(
        (error: unknown) => isCancellation(error) || this.session.warn(errorMessage(error)),
      );
  }

  /** All of them, unless some are named. */
  async stop(named?: readonly ShareAddress[]): Promise<void> {
    const texts = named?.map(textOf);
    for (const [key, { share }] of [...this.wanted]) {
      if (texts && !texts.includes(key) && !(share && texts.includes(textOf(share.address)))) continue;
      this.wanted.delete(key);
      if (!share) continue;
      const closing = share.close();
      void this.closings.run(() => closing);
      if (this.session.state !== 'closed') this.session.notice(`No longer shared at ${textOf(share.address)}.`);
    }
    this.session.announce();
    await this.closings.run(() => Promise.resolve());
  }

  private async open(address: ShareAddress, retries: number, isWanted: () => boolean): Promise<Share> {
    const { session, host } = this;
    if (session.endpoint.kind === 'program')
      throw new Error(
        `${session.name} runs a program, so it cannot be shared: that would be a shell with no password.`,
      );
    if (session.state === 'closed') throw new Error(`${session.name} is closed.`);
    if (!host.isTrusted()) throw new Error('Nothing is shared in an untrusted workspace.');
    if (address.kind !== 'link' && !isLoopback(address)) await host.consent(address);
    const clientHost = { session, note: (text: string) => this.note(text) };
    for (let left = retries; ; left--) {
      await this.closings.run(() => Promise.resolve());
      if (!isWanted()) throw new Cancelled('Sharing was stopped.');
      try {
        const share = await (address.kind === 'link'
          ? LinkShare.open(address.path, host.links, clientHost)
          : shareAsServer(address, clientHost));
        if (isWanted()) return share;
        await share.close();
      } catch (error) {
        if (left <= 0 || errorCode(error) !== 'EBUSY') throw error;
        await pause(RETRY.pauseMs);
      }
    }
  }

  private note(text: string): void {
    if (performance.now() - this.notes.since > NOTES.milliseconds) this.notes = { since: performance.now(), count: 0 };
    const count = ++this.notes.count;
    if (count <= NOTES.most && this.session.state !== 'closed')
      this.session.notice(count < NOTES.most ? text : 'Clients come and go too fast to tell of each.');
  }
}
