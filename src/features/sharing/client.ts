import { errorMessage } from '../../ports';
import { isDeviceOutput } from '../../record';
import { Cancelled, isCancellation, Loan, type Party, type TtySession } from '../../session';
import { MOST_UNREAD, Outbox } from './outbox';

/** With this much of a client's work waiting, it is not read. A request counts as some bytes. */
const WAITING = { mostBytes: 64 * 1024, perJob: 256 };
/** What a program has left behind gets this long to begin to move again. It would keep the line for ever. */
const HELD = { lookMs: 500, looks: 10 };

/** The other program, at the end of a socket or a pty. */
export interface Peer {
  readonly name: string;
  /** Returns how much it took. */
  write(bytes: Uint8Array): number;
  setReading(reading: boolean): void;
  hangUp(): void;
  /** While it is not read, its end is not seen. This finds that out, or makes it show soon. */
  probe(): boolean;
}

export interface ClientHost {
  readonly session: TtySession;
  note(text: string): void;
}

/** One program's use of a share. Its bytes and requests reach the port in the order in which it sent them. */
export class Client {
  readonly outbox: Outbox;
  /** Aborts when it has gone. */
  readonly gone: AbortSignal;
  loan: Loan | undefined;
  private readonly going = new AbortController();
  private sending = new AbortController();
  /** That of the write which is under way. */
  private writing = this.sending;
  private readonly jobs: { readonly cost: number; run(): unknown }[] = [];
  private waitingCost = 0;
  private isWorking = false;
  private hasLeft = false;
  private watchdog: NodeJS.Timeout | undefined;
  private wasRefused = false;
  private lastProblem: string | undefined;
  private readonly traffic;
  private readonly party: Party;

  constructor(
    private readonly host: ClientHost,
    private readonly peer: Peer,
    encode = (bytes: Uint8Array) => bytes,
  ) {
    const { session } = host;
    this.party = { role: 'client', name: peer.name };
    this.gone = this.going.signal;
    this.outbox = new Outbox((bytes) => peer.write(bytes));
    this.traffic = session.record.onEntry((entry) => isDeviceOutput(entry) && this.tell(encode(entry.bytes)));
    host.note(`${peer.name} has connected.`);
  }

  get isIdle(): boolean {
    return !this.isWorking;
  }

  tell(bytes: Uint8Array): void {
    if (!this.gone.aborted && !this.outbox.add(bytes))
      this.drop(`${this.peer.name} was dropped: it left ${MOST_UNREAD / 2 ** 20} MiB unread.`);
  }

  send(bytes: Uint8Array): void {
    const { sending } = this;
    this.inTurn(async () => {
      const { signal } = (this.writing = sending);
      if (this.loan) await this.loan.ready;
      await this.host.session
        .by(this.party)
        .write(bytes, { signal, unpaced: true })
        .then(
          () => (this.lastProblem = undefined),
          (error: unknown) =>
            isCancellation(error) || this.report(`${errorMessage(error)} What ${this.peer.name} sends is dropped.`),
        );
    }, bytes.length);
  }

  /** Returns how to take back all that it has sent so far, if that is still waiting. */
  markSent(): () => void {
    const { sending } = this;
    this.sending = new AbortController();
    return () => sending.abort(new Cancelled('It was purged.'));
  }

  inTurn(run: () => unknown, bytes = 0): void {
    if (this.gone.aborted) return;
    const cost = WAITING.perJob + bytes;
    this.jobs.push({ cost, run });
    if ((this.waitingCost += cost) > WAITING.mostBytes) {
      this.peer.setReading(false);
      this.watchForHeldOutput();
    }
    if (!this.isWorking) void this.work();
  }

  /** Undefined if somebody else has the line. */
  async takeLine(): Promise<Loan | undefined> {
    const { session } = this.host;
    const answer = this.loan ?? (await session.lend(this.party));
    if (answer instanceof Loan) this.loan = answer;
    if (this.gone.aborted) return void this.loan?.end();
    if (!(answer instanceof Loan) && !this.wasRefused) {
      const { kind, name } = answer.owner;
      const owner = kind === 'client' ? name : 'a file or a transfer';
      this.host.note(`${this.peer.name} cannot change the line, since ${owner} has it.`);
    }
    this.wasRefused = !this.loan;
    return this.loan;
  }

  report(problem: string): void {
    if (problem !== this.lastProblem && !this.gone.aborted) this.host.note(problem);
    this.lastProblem = problem;
  }

  /** What it has sent goes to the port first. */
  leave(): void {
    this.hasLeft = true;
    this.watchForHeldOutput();
    this.inTurn(() => this.end(`${this.peer.name} has left.`));
  }

  drop(note = `${this.peer.name} was disconnected.`): void {
    if (this.end(note) && !this.hasLeft) this.peer.hangUp();
  }

  private watchForHeldOutput(): void {
    if (this.gone.aborted) return;
    let looks = 0;
    const look = async () => {
      const status = await this.host.session.status().catch(() => undefined);
      if (this.gone.aborted) return;
      looks = status?.sendingHeld && this.isWorking && (this.hasLeft || this.peer.probe()) ? looks + 1 : 0;
      if (looks === HELD.looks)
        this.drop(`${this.peer.name} has left. The port took no more of its bytes, so the rest is dropped.`);
    };
    this.watchdog ??= setInterval(() => void look(), HELD.lookMs);
  }

  private end(note: string): boolean {
    if (this.gone.aborted) return false;
    this.going.abort();
    this.writing.abort(new Cancelled('Its sender has gone.'));
    this.jobs.length = 0;
    clearInterval(this.watchdog);
    this.outbox.clear();
    this.traffic.dispose();
    void this.loan?.end();
    this.host.note(note);
    return true;
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    for (let job = this.jobs.shift(); job; job = this.jobs.shift()) {
      try {
        await job.run();
      } catch (error) {
        if (!isCancellation(error)) this.report(`A request of ${this.peer.name} failed. ${errorMessage(error)}`);
      }
      const wasFull = this.waitingCost > WAITING.mostBytes;
      if ((this.waitingCost -= job.cost) <= WAITING.mostBytes && wasFull) this.peer.setReading(true);
    }
    this.isWorking = false;
  }
}
