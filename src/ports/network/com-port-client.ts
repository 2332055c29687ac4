import { PortError } from '../errors';
import type { NetworkAddress } from './address';
import { decodeMessage, encodeMessage, isControl, type Message, type Subject } from './com-port';
import { inSeconds, protocolLoss } from './failures';
import { DO, DONT, subnegotiation, TelnetDecoder } from './telnet';
import { COM_PORT, TelnetOptions } from './telnet-options';
import type { Wire } from './wire';

const ANSWER_TIMEOUT_MS = 3000;
const MOST_UNANSWERED = 256;
const UNANSWERING_SERVER = 'If the server obeys without answering, add ?ign_set_control to the address.';

interface Awaited {
  readonly subject: Subject | 'agreement';
  settle(error?: Error): void;
}

/** The conversation with an RFC 2217 server: requests, and the answers that belong to them. */
export class ComPortClient {
  readonly timeoutMs: number;
  private readonly options = new TelnetOptions((bytes) => this.wire.command(bytes));
  private readonly awaited = new Set<Awaited>();
  private subnegotiationTimer: NodeJS.Timeout | undefined;
  private readonly decoder = new TelnetDecoder({
    data: (bytes) => this.wire.inbox.add(bytes),
    negotiation: (verb, option) => this.negotiate(verb, option),
    subnegotiation: (body) => this.receive(body),
    unended: () => this.failUnended(),
  });

  /** `told` gets every message from the server, and whether a request was waiting for it. */
  constructor(
    private readonly wire: Wire,
    private readonly address: NetworkAddress,
    private readonly told: (message: Message, wasAwaited: boolean) => void,
  ) {
    this.timeoutMs = address.timeoutMs ?? ANSWER_TIMEOUT_MS;
    wire.ended.addEventListener('abort', () => {
      clearTimeout(this.subnegotiationTimer);
      for (const awaited of this.awaited) awaited.settle(wire.ended.reason as Error);
    });
    wire.read((chunk) => {
      this.decoder.push(chunk);
      if (this.decoder.isInSubnegotiation && !wire.ended.aborted)
        this.subnegotiationTimer ??= setTimeout(() => this.failUnended(), this.timeoutMs);
    });
  }

  /** Resolves once the server accepts port control. */
  agree(): Promise<void> {
    this.options.offer();
    return this.answerAbout('agreement');
  }

  /** In one packet, so that the server acts on them together. */
  tell(messages: readonly Message[]): void {
    this.wire.command(Buffer.concat(messages.map((message) => subnegotiation([COM_PORT, ...encodeMessage(message)]))));
  }

  /** Resolves once each request has its answer, however long that takes. */
  async ask(requests: readonly Message[]): Promise<void> {
    if (requests.length === 0) return;
    if (this.awaited.size >= MOST_UNANSWERED)
      throw new PortError(`${this.wire.label} has too many requests to answer.`);
    const answers = requests
      .filter((request) => !this.isAssumed(request))
      .map(({ subject }) => this.answerAbout(subject));
    this.tell(requests);
    for (const request of requests) if (this.isAssumed(request)) this.told(request, true);
    await Promise.all(answers);
  }

  /** As `ask`, within the time limit. `what` completes "did not confirm …". */
  async confirm(what: string, requests: readonly Message[]): Promise<void> {
    const earlier = new Set(this.awaited);
    const answered = this.ask(requests);
    const own = [...this.awaited].filter((awaited) => !earlier.has(awaited));
    const timer = setTimeout(() => {
      const problem = `${this.wire.label} did not confirm ${what} within ${inSeconds(this.timeoutMs)}.`;
      const causes = 'Its port may not support that, or output that is held may be in the way.';
      const remedy = requests.some(({ subject }) => isControl(subject)) ? ` ${UNANSWERING_SERVER}` : '';
      // Forgotten, or they would take the answers to later requests.
      for (const awaited of own) awaited.settle(new PortError(`${problem} ${causes}${remedy}`, 'ETIMEDOUT'));
    }, this.timeoutMs);
    await answered.finally(() => clearTimeout(timer));
  }

  private isAssumed({ subject }: Message): boolean {
    return this.address.assumesControl && isControl(subject);
  }

  private answerAbout(subject: Awaited['subject']): Promise<void> {
    return new Promise((resolve, reject) => {
      this.wire.ended.throwIfAborted();
      const awaited: Awaited = {
        subject,
        settle: (error) => {
          this.awaited.delete(awaited);
          if (error) reject(error);
          else resolve();
        },
      };
      this.awaited.add(awaited);
    });
  }

  private oldestAbout(subject: Awaited['subject']): Awaited | undefined {
    return [...this.awaited].find((awaited) => awaited.subject === subject);
  }

  private negotiate(verb: number, option: number): void {
    this.options.receive(verb, option);
    if (option !== COM_PORT) return;
    if (verb === DO) this.oldestAbout('agreement')?.settle();
    if (verb === DONT) this.wire.lose(protocolLoss(this.address, 'speaks Telnet, but declines RFC 2217'));
  }

  private receive([option, ...body]: readonly number[]): void {
    clearTimeout(this.subnegotiationTimer);
    this.subnegotiationTimer = undefined;
    const message = option === COM_PORT ? decodeMessage(body) : undefined;
    if (!message || this.isAssumed(message)) return;
    const awaited = this.oldestAbout(message.subject);
    this.told(message, awaited !== undefined);
    awaited?.settle();
  }

  private failUnended(): void {
    this.wire.lose(protocolLoss(this.address, 'began a Telnet sub-negotiation and never ended it'));
  }
}
