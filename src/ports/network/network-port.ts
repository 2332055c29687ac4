import { setImmediate as nextTurn } from 'node:timers/promises';
import { withChange, type FlowAction, type FlushQueue, type Termios, type TermiosChange } from '../../termios';
import { PortError } from '../errors';
import { UNPROCESSED } from '../fixed-attributes';
import type { ErrorCounts, Inabilities, ModemLines, OutputLines, Port, PortListener } from '../port';
import type { Wire } from './wire';

const [XON, XOFF] = [0x11, 0x13];

/** It equals what a session asks of a device, so that opening refuses nothing. */
export const AS_ASKED = withChange(UNPROCESSED, { hupcl: false, ospeed: 115200 });

export const NO_ERROR_COUNTS = 'A network port does not count line errors.';
export const NO_DISCIPLINE = 'A network port passes bytes unchanged. Set this on the pane instead.';

/** What raw TCP and RFC 2217 have in common. */
export abstract class NetworkPort implements Port {
  readonly kind = 'device';
  readonly address: string;
  abstract readonly unable: Inabilities;
  abstract readonly found: Termios;

  constructor(protected readonly wire: Wire) {
    this.address = wire.label;
  }

  abstract write(bytes: Uint8Array): number;
  abstract unsentBytes(): Promise<number>;
  abstract getAttributes(): Promise<Termios>;
  abstract setAttributes(change: TermiosChange): Promise<void>;
  abstract flush(queue: FlushQueue): Promise<void>;
  abstract setBreak(on: boolean): Promise<void>;
  abstract setLines(lines: OutputLines): Promise<void>;
  abstract getLines(): Promise<ModemLines>;

  start(listener: PortListener): void {
    this.wire.start(listener);
  }

  /** After a stall, timers run before the socket is read. One turn of the event loop reads it. */
  catchUp(): Promise<void> {
    return nextTurn();
  }

  realSpeed(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  flow(action: FlowAction): Promise<void> {
    return this.wire.ifOpen(() => {
      if (action === 'TCOOFF' || action === 'TCOON') this.wire.hold('user', action === 'TCOOFF');
      else this.wire.command(Uint8Array.of(action === 'TCIOFF' ? XOFF : XON));
    });
  }

  getErrorCounts(): Promise<ErrorCounts> {
    return Promise.reject(new PortError(NO_ERROR_COUNTS, 'ENOTSUP'));
  }

  /** There are no attributes to restore: that is the server's task when its client leaves. */
  close(): Promise<void> {
    return this.wire.close();
  }
}
