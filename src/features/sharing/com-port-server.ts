import {
  asksForSignature,
  confirmedChange,
  decodeMessage,
  encodeAnswer,
  flowRequest,
  lineValues,
} from '../../ports/network/com-port';
import { LINE_SETTINGS, PURGES, QUERY, SIGNATURE_ANSWER, SWITCHES, type Message } from '../../ports/network/com-port';
import { DO, subnegotiation, TelnetDecoder, WILL } from '../../ports/network/telnet';
import { COM_PORT, TelnetOptions } from '../../ports/network/telnet-options';
import type { TtySession } from '../../session';
import { FLUSH_QUEUES, flowOf, namedFields, withChange, type Termios, type TermiosChange } from '../../termios';
import type { Client } from './client';
import { LineReports } from './line-reports';

/** How long a purge of the output waits behind that output. */
const PURGE_PATIENCE_MS = 200;
const INBOUND = { none: 14, xonxoff: 15, rtscts: 16 };

/** The server's side of RFC 2217, for one client. Each answer says what the port has, where it has such a thing. */
export class ComPortServer {
  private readonly options = new TelnetOptions((bytes) => this.client.tell(bytes));
  private readonly reports: LineReports;
  /** For a port that lacks them, so that a client which insists can go on. */
  private readonly pretended = { dtr: true, rts: true, break: false };
  private pretendedAttributes: TermiosChange = {};
  private readonly decoder = new TelnetDecoder({
    data: (bytes) => this.client.send(bytes),
    negotiation: (verb, option) => {
      this.options.receive(verb, option);
      if (option === COM_PORT && (verb === WILL || verb === DO)) this.reports.start();
    },
    subnegotiation: (body) => this.subnegotiate(body),
    unended: () =>
      this.client.drop(`${this.name} was dropped: it does not speak RFC 2217. Share as tcp:// for plain bytes.`),
  });

  constructor(
    private readonly client: Client,
    private readonly session: TtySession,
    private readonly name: string,
  ) {
    this.reports = new LineReports(session, (message) => this.answer(message), client.gone);
    this.options.offer({ invites: true });
  }

  receive(bytes: Uint8Array): void {
    this.decoder.push(bytes);
  }

  private answer(message: Message): void {
    this.client.tell(subnegotiation([COM_PORT, ...encodeAnswer(message)]));
  }

  private subnegotiate([option, ...body]: readonly number[]): void {
    const { client } = this;
    if (option !== COM_PORT) return;
    // pyserial sends no WILL or DO if it has read our offer before it gets to its own.
    this.reports.start();
    if (asksForSignature(body)) return client.tell(subnegotiation([COM_PORT, ...SIGNATURE_ANSWER]));
    const request = decodeMessage(body, 'client');
    if (!request) return;
    const { subject, value = 0 } = request;
    if (subject === 'suspend' || subject === 'resume') return client.outbox.suspend(subject === 'suspend');
    const isOutputPurge = subject === 'purge' && value >= PURGES.TCOFLUSH;
    const patience = isOutputPurge ? setTimeout(client.markSent(), PURGE_PATIENCE_MS) : undefined;
    client.inTurn(async () => {
      clearTimeout(patience);
      await this.obey(request).finally(async () => this.answer({ subject, value: await this.valueOf(request) }));
    });
  }

  private async obey({ subject, value = 0 }: Message): Promise<void> {
    const { client } = this;
    if (subject === 'modemMask' || subject === 'lineMask') return this.reports.setMask(subject, value);
    if (subject === 'purge') {
      const queue = FLUSH_QUEUES.find((name) => PURGES[name] === value);
      return queue && (await client.takeLine())?.flush(queue);
    }
    if (subject === 'dtr' || subject === 'rts' || subject === 'break') {
      if (value === SWITCHES[subject].query) return;
      const [loan, on] = [await client.takeLine(), value === SWITCHES[subject].on];
      const isLacking = this.unable?.[subject === 'break' ? 'break' : 'lines'] !== undefined;
      if (!isLacking) await (subject === 'break' ? loan?.setBreak(on) : loan?.setLines({ [subject]: on }));
      if (isLacking || loan) this.pretended[subject] = on;
      return;
    }
    const change = changeFor({ subject, value });
    if (namedFields(change).length === 0) return;
    const loan = await client.takeLine();
    if (this.unable?.fields.ospeed || this.session.endpoint.kind !== 'device')
      this.pretendedAttributes = { ...this.pretendedAttributes, ...change };
    else await loan?.setAttributes(change);
  }

  private async valueOf({ subject, value = 0 }: Message): Promise<number> {
    if (subject === 'modemState' || subject === 'lineState') return this.reports.current(subject);
    if (subject === 'dtr' || subject === 'rts' || subject === 'break') {
      const lines = subject === 'break' ? undefined : (await this.session.status().catch(() => undefined))?.lines;
      return SWITCHES[subject][{ ...this.pretended, ...lines }[subject] ? 'on' : 'off'];
    }
    if (subject !== 'flow' && subject !== 'inboundFlow' && !LINE_SETTINGS.includes(subject)) return value;
    const attributes = await this.attributes();
    const flow = flowOf(attributes);
    if (subject === 'flow') return flowRequest(flow === 'mixed' ? 'none' : flow).value ?? QUERY;
    if (subject === 'inboundFlow')
      return INBOUND[attributes.crtscts ? 'rtscts' : attributes.ixoff ? 'xonxoff' : 'none'];
    const has = Reflect.get(lineValues(attributes), subject) as number;
    // One and a half stop bits are what CSTOPB gives with five data bits.
    return subject === 'stopBits' && value === 3 && has === 2 ? value : has;
  }

  private get unable() {
    return this.session.unable ?? this.session.lastUnable;
  }

  /** While the port is away: what it will be given. */
  private async attributes(): Promise<Termios> {
    const { session, client } = this;
    const actual = await session
      .getAttributes('port')
      .catch(() => withChange(session.wantedAttributes, client.loan?.attributes ?? {}));
    return withChange(actual, this.pretendedAttributes);
  }
}

function changeFor(request: Message): TermiosChange {
  const { subject, value = 0 } = request;
  if (subject === 'inboundFlow')
    return value === INBOUND.xonxoff || value === INBOUND.none ? { ixoff: value === INBOUND.xonxoff } : {};
  // Flow control by DCD or DSR, which termios lacks.
  if (subject === 'flow' && value > 3) return {};
  const change = confirmedChange(request);
  return change.ospeed ? { ...change, ispeed: 0 } : change;
}
