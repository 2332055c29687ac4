import { withChange, type FieldName, type FlushQueue, type Termios, type TermiosChange } from '../../termios';
import { PortError } from '../errors';
import { allFieldsBut } from '../fixed-attributes';
import type { Inabilities, ModemLines, OutputLines } from '../port';
import type { NetworkAddress } from './address';
import {
  confirmedChange,
  flowRequest,
  MODEM_BITS,
  PURGES,
  QUERY,
  requestsFor,
  SWITCHES,
  type Message,
} from './com-port';
import { ComPortClient } from './com-port-client';
import { inSeconds, negotiationFailure, protocolLoss } from './failures';
import { AS_ASKED, NetworkPort, NO_DISCIPLINE, NO_ERROR_COUNTS } from './network-port';
import { RemoteOutput } from './remote-output';
import { escapeData } from './telnet';
import type { Wire } from './wire';

// prettier-ignore
const SETTABLE: readonly FieldName[] = [
  'ospeed', 'csize', 'parenb', 'parodd', 'cmspar', 'cstopb', 'crtscts', 'ixon', 'ixoff',
];
const OUTPUT_LINES = ['dtr', 'rts'] as const;

const UNABLE: Inabilities = {
  errorCounts: NO_ERROR_COUNTS,
  fields: allFieldsBut(SETTABLE, (field) => {
    if (field === 'ispeed') return 'RFC 2217 has one speed for both directions.';
    return ['hupcl', 'cread', 'clocal'].includes(field) ? 'RFC 2217 leaves this to the server.' : NO_DISCIPLINE;
  }),
};

/** A serial port on a server. Its attributes are what the server last said, never what we asked for. */
export class Rfc2217Port extends NetworkPort {
  readonly unable = UNABLE;
  found = AS_ASKED;
  private confirmed = AS_ASKED;
  /** Opening a port raises both, and not every server will say how they stand. */
  private readonly outputLines = { dtr: true, rts: true };
  private modemState = 0;
  private isHungUp = false;
  private knowsFlow = false;
  private readonly client: ComPortClient;
  private readonly output = new RemoteOutput(
    () => this.confirmed,
    () => this.client.ask([{ subject: 'dataBits', value: QUERY }]),
  );

  private constructor(
    wire: Wire,
    private readonly server: NetworkAddress,
  ) {
    super(wire);
    this.client = new ComPortClient(wire, server, (message, wasAwaited) => this.note(message, wasAwaited));
  }

  static async negotiate(wire: Wire, server: NetworkAddress): Promise<Rfc2217Port> {
    const port = new Rfc2217Port(wire, server);
    const { timeoutMs } = port.client;
    const giveUp = () => wire.lose(protocolLoss(server, `did not negotiate RFC 2217 within ${inSeconds(timeoutMs)}`));
    const timer = setTimeout(giveUp, timeoutMs);
    try {
      await port.learnSettings();
      return port;
    } catch (error) {
      const failure = wire.loss ? negotiationFailure(server, wire.loss, wire.inbox.greeting) : error;
      await wire.close();
      throw failure;
    } finally {
      clearTimeout(timer);
    }
  }

  private async learnSettings(): Promise<void> {
    await this.client.agree();
    // Some servers answer none of these. They go first, so that any answers are in before those that are awaited.
    this.client.tell([
      { subject: 'modemMask', value: 0xff },
      { subject: 'flow', value: QUERY },
      ...OUTPUT_LINES.map((line) => ({ subject: line, value: SWITCHES[line].query })),
    ]);
    const settings = ['speed', 'dataBits', 'parity', 'stopBits'] as const;
    await this.client.ask(settings.map((subject) => ({ subject, value: QUERY })));
    this.found = this.confirmed;
  }

  write(bytes: Uint8Array): number {
    const taken = this.wire.write(bytes, escapeData);
    this.output.add(taken);
    return taken;
  }

  unsentBytes(): Promise<number> {
    return this.wire.ifOpen(() => (this.wire.loss ? 0 : this.output.unsentBytes(this.wire.backlog)));
  }

  getAttributes(): Promise<Termios> {
    return this.wire.ifOpen(() => (this.isHungUp ? withChange(this.confirmed, { ospeed: 0 }) : this.confirmed));
  }

  async setAttributes(change: TermiosChange): Promise<void> {
    if (!this.knowsFlow && change.crtscts !== undefined) {
      // The server would not say what it has, so make true what is shown.
      this.client.tell([flowRequest('none')]);
      this.knowsFlow = true;
    }
    await this.wire.ifOpen(() => this.client.confirm('the settings', requestsFor(this.confirmed, change)));
    const hangsUp = change.ospeed === undefined ? this.isHungUp : change.ospeed === 0;
    if (hangsUp === this.isHungUp) return;
    // The protocol has no speed 0, so do what a driver does for it.
    await this.setLines({ dtr: !hangsUp, rts: !hangsUp });
    this.isHungUp = hangsUp;
  }

  async flush(queue: FlushQueue): Promise<void> {
    await this.client.confirm('the flush', [{ subject: 'purge', value: PURGES[queue] }]);
    if (queue !== 'TCOFLUSH') this.wire.inbox.discard();
    if (queue !== 'TCIFLUSH') this.output.purged();
  }

  /** Any answer will do: ser2net answers "on" to both. */
  setBreak(on: boolean): Promise<void> {
    return this.client.confirm('the break', [{ subject: 'break', value: SWITCHES.break[on ? 'on' : 'off'] }]);
  }

  async setLines(lines: OutputLines): Promise<void> {
    const named = OUTPUT_LINES.filter((line) => lines[line] !== undefined);
    const inWords = (names: readonly string[]) => names.join(' and ').toUpperCase();
    const requests = named.map((line) => ({ subject: line, value: SWITCHES[line][lines[line] ? 'on' : 'off'] }));
    await this.client.confirm(inWords(named), requests);
    const unmoved = named.filter((line) => this.outputLines[line] !== lines[line]);
    if (unmoved.length > 0) throw new PortError(`${this.address} refused to move ${inWords(unmoved)}.`, 'EINVAL');
  }

  getLines(): Promise<ModemLines> {
    return this.wire.ifOpen(() => {
      // The answer serves the next call. Behind held output, requests would only pile up.
      if (this.server.pollsModem && this.wire.backlog === 0) this.client.tell([{ subject: 'modemState' }]);
      const isUp = (line: keyof typeof MODEM_BITS) => (this.modemState & MODEM_BITS[line]) !== 0;
      return { ...this.outputLines, cts: isUp('cts'), dsr: isUp('dsr'), dcd: isUp('dcd'), ri: isUp('ri') };
    });
  }

  private note(message: Message, wasAwaited: boolean): void {
    const { subject, value = 0 } = message;
    if (subject === 'flow' && value !== QUERY) this.knowsFlow = true;
    if (subject === 'modemState') this.modemState = value;
    if (subject === 'suspend' || subject === 'resume') this.wire.hold('server', subject === 'suspend');
    if ((subject === 'dtr' || subject === 'rts') && value !== SWITCHES[subject].query)
      this.outputLines[subject] = value === SWITCHES[subject].on;

    const change = confirmedChange(message);
    if (Object.entries(change).every(([field, now]) => this.confirmed[field as FieldName] === now)) return;
    this.confirmed = withChange(this.confirmed, change);
    if (!wasAwaited) this.wire.inbox.listener?.disturbed();
  }
}
