import { inputSpeed, type Termios } from '../../termios';
import type { Port, PortListener } from '../port';
import { Duplex } from '../posix/duplex';
import { openTerminal } from '../posix/open-device';
import { PosixPort, type OpenTerminal } from '../posix/posix-port';
import { createPty, type Pty } from '../posix/pty';
import type { PosixSystem } from '../posix/system';
import { Channel } from '../reader/channel';
import { DemoBoard } from './board';
import { receiveAt } from './uart';

const MOST_STEPS_IN_FLIGHT = 4096;

export async function openDemoPort(system: PosixSystem): Promise<Port> {
  const pty = await createPty();
  try {
    return new DemoPort(await openTerminal(system, pty.slavePath), pty);
  } catch (error) {
    await pty.master.close();
    throw error;
  }
}

/** An ordinary device port, with the simulated board on the master side of its pty. */
class DemoPort extends PosixPort {
  private readonly farSide: Duplex;
  private readonly board = new DemoBoard((text) => this.transmit(text));
  private steps = Promise.resolve();
  private stepsInFlight = 0;

  constructor(
    terminal: OpenTerminal,
    private readonly pty: Pty,
  ) {
    super(terminal);
    this.farSide = new Duplex(pty.master, new Channel());
  }

  override start(listener: PortListener): void {
    super.start(listener);
    this.farSide.start({
      data: (bytes) => this.onWire((line) => this.board.receive(receiveAt(bytes, line.ospeed, this.board.speed))),
      writable: () => undefined,
      gap: () => undefined,
      ended: () => this.board.powerOff(),
    });
    this.board.boot();
  }

  private transmit(text: string): void {
    const { speed } = this.board;
    this.onWire((line) => this.farSide.write(receiveAt(Buffer.from(text, 'latin1'), speed, inputSpeed(line))));
  }

  /** Asks the pty for its speed at every step, so that `stty` from outside counts too. Like a UART, it can overrun. */
  private onWire(step: (line: Termios) => void): void {
    if (this.stepsInFlight >= MOST_STEPS_IN_FLIGHT) return;
    this.stepsInFlight++;
    this.steps = this.steps
      .then(() => this.getAttributes())
      .then(step, () => this.board.powerOff())
      .finally(() => this.stepsInFlight--);
  }

  protected override async shutDown(keepAttributes: boolean): Promise<void> {
    await this.farSide.stop();
    await super.shutDown(keepAttributes);
    await this.steps;
    this.board.powerOff();
    await this.pty.master.close();
  }
}
