import { fieldInfo, type FlushQueue, type Termios } from '../../termios';
import { PortError } from '../errors';
import { allFieldsBut } from '../fixed-attributes';
import type { Inabilities, ModemLines } from '../port';
import { AS_ASKED, NetworkPort, NO_DISCIPLINE, NO_ERROR_COUNTS } from './network-port';

/** `lacks` makes a reason of a clause, such as "no modem lines". */
export function bareInabilities(lacks: (what: string) => string): Inabilities {
  return {
    lines: lacks('no modem lines'),
    errorCounts: NO_ERROR_COUNTS,
    fields: allFieldsBut([], (field) => {
      const isOfLine = ['speed', 'control'].includes(fieldInfo(field).group) || field === 'ixon' || field === 'ixoff';
      return isOfLine ? lacks('the server decides speed, frame and flow control') : NO_DISCIPLINE;
    }),
  };
}

/** A link with no settings and no modem lines. */
export abstract class BarePort extends NetworkPort {
  readonly found = AS_ASKED;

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

  setLines(): Promise<void> {
    return this.refuse('lines');
  }

  getLines(): Promise<ModemLines> {
    return this.refuse('lines');
  }

  protected refuse(ability: 'lines' | 'break'): Promise<never> {
    return Promise.reject(new PortError(this.unable[ability] ?? '', 'ENOTSUP'));
  }
}
