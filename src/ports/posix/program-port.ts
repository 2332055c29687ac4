import { spawn, type ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { constants } from 'node:os';
import { errorMessage } from '../errors';
import type { Port, PortListener, SignalName } from '../port';
import { describeExit, locateProgram, programEnvironment, type Program } from '../program';
import { PosixPort } from './posix-port';
import { portOnNewPty, type HeldPty } from './pty';
import type { PosixSystem } from './system';

/**
 * `detached` makes the child a session leader, and a leader that opens a terminal gets it as its controlling
 * terminal. The shell does that open, then becomes the program. So the program starts with its attributes already
 * set, which forkpty-based libraries cannot offer.
 */
const ADOPT_TERMINAL = 'true <>"$0" && exec "$@"';
const GRACE_MS = 1000;
const GRACE_POLL_MS = 10;

export async function openProgramPort(system: PosixSystem, program: Program): Promise<Port> {
  const file = await locateProgram(program);
  return portOnNewPty(system, { blocking: true }, (pty) => new ProgramPort(pty, program, file));
}

/** The master side of a pty, with a program on the other. Only its exit ends the port. */
class ProgramPort extends PosixPort {
  override readonly kind = 'program';
  private child: ChildProcess | undefined;
  private outcome: string | undefined;
  private statusWait: NodeJS.Timeout | undefined;
  private leftoversEnded: Promise<void> | undefined;

  readonly program = {
    signal: (name: SignalName) => this.tell('TIOCSIG', constants.signals[name]),
    setReading: (reading: boolean) => this.duplex.channel.setReading(reading),
  };

  constructor(
    private readonly pty: HeldPty,
    private readonly launch: Program,
    private readonly file: string,
  ) {
    super(pty);
    pty.channel.farSideWaits = true;
    this.resize(80, 24);
  }

  resize(columns: number, rows: number): void {
    this.tell('TIOCSWINSZ', new Uint8Array(Uint16Array.of(rows, columns, 0, 0).buffer));
  }

  override start(listener: PortListener): void {
    super.start(listener);
    const { command, cwd } = this.launch;
    const { fd } = this.pty.heldSlave;
    const finish = (outcome: string) => {
      this.outcome = outcome;
      if (this.statusWait) this.reportEnd(listener);
      else this.duplex.channel.endWhenQuiet(0);
      void this.endLeftovers();
    };
    this.child = spawn('/bin/sh', ['-c', ADOPT_TERMINAL, this.address, this.file, ...command.slice(1)], {
      cwd,
      env: programEnvironment(this.launch),
      detached: true,
      stdio: [fd, fd, fd],
    })
      .once('error', (error) => finish(`Cannot start ${this.file}: ${errorMessage(error)}`))
      .once('exit', (status, signal) => finish(describeExit(this.launch, status, signal)));
  }

  protected override reportHangUp(listener: PortListener): void {
    // The exit status, which says more, is then on its way.
    const awaitsStatus = this.system.exitHangsUp && this.outcome === undefined;
    if (awaitsStatus) this.statusWait = setTimeout(() => this.reportEnd(listener), GRACE_MS);
    else this.reportEnd(listener);
  }

  private stopAwaitingStatus(): void {
    clearTimeout(this.statusWait);
    this.statusWait = undefined;
  }

  private reportEnd(listener: PortListener): void {
    this.stopAwaitingStatus();
    listener.ended(this.outcome ?? 'The pseudoterminal was hung up.');
  }

  protected override async shutDown(): Promise<void> {
    await this.duplex.stop();
    this.stopAwaitingStatus();
    await this.descriptor.close();
    await this.pty.heldSlave.close();
    await this.endLeftovers();
  }

  private tell(request: 'TIOCSWINSZ' | 'TIOCSIG', argument: number | Uint8Array): void {
    this.descriptor.ioctlNow(this.system.requests[request], argument);
  }

  /** Hangs up on every process of the program's session, and kills those that stay. */
  private endLeftovers(): Promise<void> {
    const leader = this.child?.pid;
    const members = async () => (leader === undefined ? [] : this.system.sessionMembers(leader));
    return (this.leftoversEnded ??= (async () => {
      let left = await members();
      // A stopped job sees the hang-up only once it runs again.
      signalAll(left, 'SIGHUP', 'SIGCONT');
      for (
        const started = performance.now();
        left.length > 0 && performance.now() < started + 2 * GRACE_MS;
        left = await members()
      ) {
        if (performance.now() > started + GRACE_MS) signalAll(left, 'SIGKILL');
        await sleep(GRACE_POLL_MS);
      }
    })());
  }
}

function signalAll(processes: readonly number[], ...signals: NodeJS.Signals[]): void {
  for (const pid of processes) {
    try {
      for (const signal of signals) process.kill(pid, signal);
    } catch {
      // It has ended, or it is not ours to signal, as under sudo.
    }
  }
}
