import { setMaxListeners } from 'node:events';
import { Cancelled } from '../base/timing';
import { withAdvice, type Advice } from './host';
import type { Connection } from './line/connection';
import { Loan } from './line/loan';
import { allows, roleOf, type Action, type Actor, type Owner, type Party, type Veto } from './owner';

/** For this long the pane can still be answering what a flasher's board sent. */
const QUIET_AFTER_LOAN_MS = 300;

function newInterruption(): AbortController {
  const controller = new AbortController();
  // Each action that waits is one listener, and those have their own bounds.
  setMaxListeners(0, controller.signal);
  return controller;
}

export interface OwnershipHost {
  readonly advice: Advice;
  name(): string;
  connection(): Connection | undefined;
  notice(text: string): void;
  changed(): void;
}

/** Knows whose the port is, and is the only place that decides what anybody may do with it. */
export class Ownership {
  private readonly tasks = new Set<Party>();
  private isReleasedByUser = false;
  private loan: Loan | undefined;
  private loanEndedAt = -Infinity;
  private untilLent = newInterruption();

  constructor(private readonly host: OwnershipHost) {}

  /** It is undefined while the port is nobody's. */
  get owner(): Owner | undefined {
    return this.owners[0];
  }

  get isReleased(): boolean {
    return this.isReleasedByUser || this.tasks.size > 0;
  }

  get awaitsResume(): boolean {
    return this.isReleasedByUser;
  }

  get isLent(): boolean {
    return this.loan !== undefined;
  }

  get hasJustBeenLent(): boolean {
    return performance.now() - this.loanEndedAt <= QUIET_AFTER_LOAN_MS;
  }

  refusal(actor: Actor, action: Action): Veto | undefined {
    const owner = this.owners.find(({ kind }) => !allows(kind, roleOf(actor), action));
    return owner && { owner, message: this.describe(owner, action) };
  }

  /** A client can take the line past what is still waiting. This aborts then, for those whom a client's rules keep out. */
  interruptionOf(actor: Actor): AbortSignal | undefined {
    return allows('client', roleOf(actor), 'send') ? undefined : this.untilLent.signal;
  }

  require(actor: Actor, action: Action): void {
    const veto = this.refusal(actor, action);
    if (veto) throw new Error(veto.message);
  }

  /** An agent releases the port in the user's name. */
  noteRelease(actor: Actor): void {
    if (typeof actor === 'string') this.isReleasedByUser = true;
    else this.tasks.add(actor);
  }

  /** A task gives back only its own hold. Returns whether the port is to be opened now. */
  noteResume(actor: Actor): boolean {
    if (typeof actor !== 'string') return this.tasks.delete(actor) && !this.isReleased;
    this.tasks.clear();
    this.isReleasedByUser = false;
    return true;
  }

  async lend(client: Party): Promise<Loan | Veto> {
    if (this.loan?.ending) await this.loan.ending;
    const veto = this.refusal(client, 'borrow');
    if (veto) return veto;
    this.loan = new Loan(
      client.name,
      () => this.host.connection(),
      (warnings) => this.loanEnded(warnings),
    );
    this.untilLent.abort(new Cancelled(`${client.name} has the line.`));
    this.untilLent = newInterruption();
    this.host.changed();
    return this.loan;
  }

  reconnected(): void {
    this.loan?.reconnected();
  }

  /** The owner comes first. Those behind it have the port again when it is done, so their rules hold meanwhile. */
  private get owners(): Owner[] {
    const owners: Owner[] = [];
    for (const { name } of this.tasks) owners.push({ kind: 'task', name });
    if (this.isReleasedByUser) owners.push({ kind: 'user', name: 'The user' });
    if (this.loan) owners.push({ kind: 'client', name: this.loan.holder });
    const lease = this.host.connection()?.claims.owner;
    return lease ? [...owners, lease] : owners;
  }

  private describe({ kind, name }: Owner, action: Action): string {
    const { host } = this;
    if (kind === 'client') return withAdvice(`${name} has the line.`, host.advice.stopSharing);
    if (kind === 'task' && (action === 'open' || action === 'resume'))
      return `"${name}" has the port of ${host.name()}.`;
    return kind === 'task' || kind === 'user' ? `${host.name()} has released its port.` : `${name} is under way.`;
  }

  private loanEnded(warnings: readonly string[]): void {
    this.loan = undefined;
    this.loanEndedAt = performance.now();
    for (const warning of warnings) this.host.notice(warning);
    this.host.changed();
  }
}
