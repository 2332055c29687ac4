import { fieldInfo, type FlushQueue, type Termios } from '../../termios';
import { PortError } from '../errors';
import { allFieldsBut } from '../fixed-attributes';
import type { Inabilities, ModemLines } from '../port';
import { AS_ASKED, NetworkPort, NO_DISCIPLINE, NO_ERROR_COUNTS } from './network-port';
import type { Wire } from './wire';

const lacks = (what: string) => `A raw TCP link carries only data, and ${what}. Use rfc2217:// if the server has it.`;
const NO_LINES = lacks('no modem lines');
const NO_BREAK = lacks('no break');
const NO_SETTINGS = lacks('the server decides speed, frame and flow control');

const UNABLE: Inabilities = {
  lines: NO_LINES,
  break: NO_BREAK,
  errorCounts: NO_ERROR_COUNTS,
  fields: allFieldsBut([], (field) => {
    const isOfLine = ['speed', 'control'].includes(fieldInfo(field).group) || field === 'ixon' || field === 'ixoff';
    return isOfLine ? NO_SETTINGS : NO_DISCIPLINE;
  }),
};

/** Bytes both ways, and nothing else. */
export class TcpPort extends NetworkPort {
  readonly unable = UNABLE;
  readonly found = AS_ASKED;

  constructor(wire: Wire) {
    super(wire);
    wire.read((bytes) => wire.inbox.add(bytes));
  }

  write(bytes: Uint8Array): number {
    return this.wire.write(bytes, (taken) => Buffer.from(taken));
  }

  unsentBytes(): Promise<number> {
    return this.wire.ifOpen(() => this.wire.backlog);
  }

  getAttributes(): Promise<Termios> {
    return this.wire.ifOpen(() => AS_ASKED);
  }

  /** As with a driver that ignores a request, reading back shows that nothing held. */
  setAttributes(): Promise<void> {
    return this.wire.ifOpen(() => undefined);
  }

  /** TCP cannot take back output. */
  flush(queue: FlushQueue): Promise<void> {
    return this.wire.ifOpen(() => {
      if (queue !== 'TCOFLUSH') this.wire.inbox.discard();
    });
  }

  setBreak(): Promise<void> {
    return Promise.reject(new PortError(NO_BREAK, 'ENOTSUP'));
  }

  setLines(): Promise<void> {
    return Promise.reject(new PortError(NO_LINES, 'ENOTSUP'));
  }

  getLines(): Promise<ModemLines> {
    return Promise.reject(new PortError(NO_LINES, 'ENOTSUP'));
  }
}
