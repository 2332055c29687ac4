import { PortError, type ModemLines, type OutputLines } from '../ports';
import { FLOW_ACTIONS, FLUSH_QUEUES } from '../termios';
import type { FlowAction, FlushQueue, Layer, TermiosChange } from '../termios';
import type { ApplyOptions } from '../base/apply-request';
import type { ApplyResult } from '../base/apply-result';
import { checkChoice, checkDuration } from '../base/checks';
import { withAnySignal } from '../base/timing';
import type { LeaseKind } from './line/claims';
import type { Connection, LeaseOptions } from './line/connection';
import type { Lease } from './line/lease';
import { runReset, type Reset } from './line/reset';
import { sendFile, type FileSendOptions } from './line/send-file';
import type { SendOptions } from './line/send-queue';
import { roleOf, type Action, type Actor } from './owner';
import type { Ownership } from './ownership';
import type { Pane } from '../pane/pane';
import type { Lifecycle } from './states/lifecycle';
import type { WaitOptions } from '../base/waits';

type LineName = keyof OutputLines;
type Stoppable = Pick<WaitOptions, 'signal'>;

const LEASE_ACTIONS: Record<LeaseKind, Action> = {
  file: 'sendFile',
  break: 'reset',
  sequence: 'reset',
  exclusive: 'transfer',
};

/** All that can be done to a port, in the name of one actor. Each action is put to the port's owner first. */
export class Controls {
  constructor(
    private readonly actor: Actor,
    private readonly ownership: Ownership,
    private readonly lifecycle: Lifecycle,
    private readonly pane: Pane,
  ) {}

  /** It aborts when an owner comes whose rules keep this actor out. */
  get interruption(): AbortSignal | undefined {
    return this.ownership.interruptionOf(this.actor);
  }

  async write(bytes: Uint8Array, options: SendOptions = {}): Promise<void> {
    const { queue } = this.permit('send');
    await this.whileAllowed(options, (guarded) => queue.write(bytes, roleOf(this.actor), guarded));
  }

  /** Streams a file as it is, and resolves when its last byte has left. Other output waits behind it. */
  sendFile(path: string, options?: FileSendOptions): Promise<void> {
    return sendFile(path, (use, signal) => this.withLease('Sending a file', use, { kind: 'file', signal }), options);
  }

  /** This is the only way to have the port to oneself. `purpose` begins a sentence, as in "A file transfer". */
  async withLease<T>(purpose: string, use: (lease: Lease) => Promise<T>, options: LeaseOptions = {}): Promise<T> {
    const connection = this.permit(LEASE_ACTIONS[options.kind ?? 'exclusive']);
    return this.whileAllowed(options, (guarded) => connection.withLease(purpose, roleOf(this.actor), use, guarded));
  }

  async cancelSending(): Promise<void> {
    await this.permit('cancel').cancelSending();
  }

  async setAttributes(layer: Layer, change: TermiosChange, options: ApplyOptions = {}): Promise<ApplyResult> {
    if (layer === 'pane') return this.pane.setAttributes(change, options);
    const isInTurn = options.when === 'TCSADRAIN' || options.when === 'TCSAFLUSH';
    const connection = this.permit(isInTurn ? 'set' : 'setAtOnce');
    return this.whileAllowed(options, (guarded) => connection.setAttributes(change, guarded));
  }

  async drain(options: WaitOptions = {}): Promise<void> {
    await this.permit('set').claims.run('drained', 'Drain', options, () => Promise.resolve());
  }

  async flush(layer: Layer, queue: FlushQueue): Promise<void> {
    checkChoice(queue, FLUSH_QUEUES);
    if (layer === 'pane') this.pane.discipline.flush(queue);
    else await this.permit('setAtOnce').flush(queue);
  }

  async flow(layer: Layer, action: FlowAction): Promise<void> {
    checkChoice(action, FLOW_ACTIONS);
    if (layer === 'pane') this.pane.discipline.flow(action);
    // Output that was suspended before a transfer began can still be let go.
    else await this.permit(action === 'TCOON' ? 'cancel' : 'setAtOnce').flow(action);
  }

  /** It follows a drain, as in tcsendbreak. */
  async sendBreak(milliseconds = 250, { signal, force }: WaitOptions = {}): Promise<void> {
    this.requireAbility('break');
    checkDuration(milliseconds);
    const sendBreak = async (lease: Lease) => {
      await lease.setBreak(true);
      await lease.pause(milliseconds);
      await lease.setBreak(false);
    };
    await this.withLease('Send a break', sendBreak, { signal, force, kind: 'break' });
  }

  async setLines({ dtr, rts }: OutputLines, options: Stoppable = {}): Promise<void> {
    this.requireAbility('lines');
    const lines = checkLevels({ dtr, rts });
    const { claims, settings } = this.permit('setAtOnce');
    const set = () => settings.changeLines(lines);
    await this.whileAllowed(options, (guarded) => claims.run('levels', 'Set the modem lines', guarded, set));
  }

  async toggleLines(names: readonly LineName[]): Promise<void> {
    this.requireAbility('lines');
    checkNames(names);
    const { claims, settings, port } = this.permit('setAtOnce');
    const toggle = async () => settings.changeLines(inverted(names, await port.getLines()));
    await claims.run('levels', 'Toggle the modem lines', {}, toggle);
  }

  /** Inverts the lines together, and puts them back. */
  async pulseLines(names: readonly LineName[], milliseconds = 100): Promise<void> {
    checkDuration(milliseconds);
    checkNames(names);
    await this.sequence('Pulse the modem lines', async (lease) => {
      await lease.setLines(inverted(names, await lease.getLines()));
      await lease.pause(milliseconds);
    });
  }

  /** Goes to speed 0, which drops DTR and RTS, and comes back. */
  async hangUp(milliseconds = 500): Promise<void> {
    checkDuration(milliseconds);
    await this.sequence('Hang up', async (lease) => {
      await lease.setAttributes({ ispeed: 0, ospeed: 0 });
      await lease.pause(milliseconds);
    });
  }

  async resetBoard(reset: Reset, options: Stoppable = {}): Promise<void> {
    let released: Promise<void> | undefined;
    // The release is not awaited within the lease, since it waits for that lease to end.
    const closePort = () => void (released = this.lifecycle.release(this.actor, { toStartBootloader: true }));
    await this.sequence('Reset the board', (lease) => runReset(lease, reset, closePort), options);
    await released;
  }

  /** The lock is free when this resolves. */
  async release(): Promise<void> {
    this.ownership.require(this.actor, 'release');
    await this.lifecycle.release(this.actor);
  }

  async resume(): Promise<void> {
    this.ownership.require(this.actor, 'resume');
    await this.lifecycle.resume(this.actor);
  }

  private async sequence(purpose: string, use: (lease: Lease) => Promise<void>, { signal }: Stoppable = {}) {
    this.requireAbility('lines');
    await this.withLease(purpose, use, { kind: 'sequence', signal });
  }

  private permit(action: Action): Connection {
    const connection = this.lifecycle.require();
    connection.ended.throwIfAborted();
    this.ownership.require(this.actor, action);
    return connection;
  }

  /** An action that was allowed when it was queued is taken back if it no longer is. */
  private whileAllowed<Options extends Stoppable, T>(
    options: Options,
    act: (guarded: Options) => Promise<T>,
  ): Promise<T> {
    const { interruption } = this;
    return interruption
      ? withAnySignal([options.signal, interruption], (signal) => act({ ...options, signal }))
      : act(options);
  }

  private requireAbility(ability: 'break' | 'lines'): void {
    const reason = this.lifecycle.require().port.unable[ability];
    if (reason) throw new PortError(reason, 'ENOTSUP');
  }
}

function inverted(names: readonly LineName[], now: ModemLines): OutputLines {
  return Object.fromEntries(names.map((name) => [name, !now[name]]));
}

function checkNames(names: readonly unknown[]): void {
  for (const name of names) checkChoice(name, ['dtr', 'rts']);
}

function checkLevels(lines: Record<LineName, unknown>): OutputLines {
  const named = Object.entries(lines).filter(([, level]) => level !== undefined);
  if (named.some(([, level]) => typeof level !== 'boolean')) throw new Error('A modem line is set to true or false.');
  return Object.fromEntries(named);
}
