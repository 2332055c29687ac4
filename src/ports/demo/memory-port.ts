import {
  pickFields,
  withChange,
  type FlowAction,
  type FlushQueue,
  type Termios,
  type TermiosChange,
} from '../../termios';
import { wallTime } from '../clock';
import { systemCallError } from '../errors';
import { allFieldsBut, UNPROCESSED } from '../fixed-attributes';
import type { Port, PortListener } from '../port';
import { DemoBoard } from './board';
import { receiveAt } from './uart';

const BYTES_PER_TURN = 256;
/** Like a UART, it overruns when nobody reads. */
const MOST_CHUNKS_UNREAD = 4096;

const unsupported = (action: string) => Promise.reject(systemCallError(action, 'ENOTTY'));

/** The simulated board on a simulated wire, for systems with no pty. */
export class MemoryDemoPort implements Port {
  readonly kind = 'device';
  readonly address = 'the demo board';
  readonly found = UNPROCESSED;
  readonly unable = {
    lines: 'The demo board has no modem lines.',
    break: 'The demo board has no wire to send a break on.',
    errorCounts: 'The demo board does not count line errors.',
    fields: allFieldsBut(['ospeed'], 'On this system the demo board simulates only the speed.'),
  };
  private readonly board = new DemoBoard((text) => this.transmit(text));
  private attributes = this.found;
  private listener: PortListener | undefined;
  private unsent: Uint8Array | undefined;
  private unread: Uint8Array[] = [];
  private turn: NodeJS.Immediate | undefined;
  private isSuspended = false;
  private isClosed = false;

  start(listener: PortListener): void {
    if (this.isClosed) return;
    this.listener = listener;
    this.board.boot();
  }

  write(bytes: Uint8Array): number {
    if (this.isClosed || this.isSuspended || this.unsent) return 0;
    this.unsent = Uint8Array.from(bytes.subarray(0, BYTES_PER_TURN));
    this.scheduleTurn();
    return this.unsent.length;
  }

  private transmit(text: string): void {
    if (this.unread.length >= MOST_CHUNKS_UNREAD) return;
    this.unread.push(receiveAt(Buffer.from(text, 'latin1'), this.board.speed, this.attributes.ospeed));
    this.scheduleTurn();
  }

  /** Never within a write: no caller expects its answer before the call has returned. */
  private scheduleTurn(): void {
    this.turn ??= setImmediate(() => {
      if (this.unsent) this.board.receive(receiveAt(this.unsent, this.attributes.ospeed, this.board.speed));
      const bytes = Buffer.concat(this.unread.splice(0));
      this.turn = this.unsent = undefined;
      if (bytes.length > 0) this.listener?.data(bytes, wallTime());
      if (!this.isSuspended) this.listener?.writable();
    });
  }

  unsentBytes(): Promise<number> {
    return Promise.resolve(this.unsent?.length ?? 0);
  }

  getAttributes(): Promise<Termios> {
    if (this.isClosed) return Promise.reject(systemCallError('read the attributes', 'EBADF'));
    return Promise.resolve(this.attributes);
  }

  async setAttributes(change: TermiosChange): Promise<void> {
    this.attributes = withChange(await this.getAttributes(), pickFields(change, ['ospeed']));
  }

  realSpeed(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  flush(queue: FlushQueue): Promise<void> {
    if (queue !== 'TCIFLUSH') this.unsent = undefined;
    if (queue !== 'TCOFLUSH') this.unread = [];
    return Promise.resolve();
  }

  async flow(action: FlowAction): Promise<void> {
    if (action === 'TCIOFF' || action === 'TCION') await unsupported('send a flow character');
    this.isSuspended = action === 'TCOOFF';
    this.scheduleTurn();
  }

  readonly setBreak = () => unsupported('send a break');
  readonly setLines = () => unsupported('set the modem lines');
  readonly getLines = () => unsupported('read the modem lines');
  readonly getErrorCounts = () => unsupported('count line errors');

  close(): Promise<void> {
    this.isClosed = true;
    this.listener = this.unsent = undefined;
    clearImmediate(this.turn);
    this.board.powerOff();
    return Promise.resolve();
  }
}
