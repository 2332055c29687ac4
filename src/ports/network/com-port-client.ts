import { PortError } from '../errors';
import { ANSWER_TIMEOUT_MS, type NetworkAddress } from './address';
import { asksForSignature, decodeMessage, encodeMessage, isControl, LINE_SETTINGS, OUR_SIGNATURE } from './com-port';
import type { Message, Subject } from './com-port';
import { declinedLoss, inSeconds } from './failures';
import { readTelnet } from './read-telnet';
import { DO, DONT, negotiation, subnegotiation } from './telnet';
import { COM_PORT, TelnetOptions } from './telnet-options';
import type { Wire } from './wire';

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
  /** What this server has been seen not to answer. */
  private readonly unanswered = new Set<Awaited['subject']>();
  private offer: Buffer = Buffer.alloc(0);
  private firstNegotiations = Buffer.alloc(0);

  /** `told` gets every message from the server, and whether a request was waiting for it. */
  constructor(
    private readonly wire: Wire,
    private readonly address: NetworkAddress,
    private readonly told: (message: Message, wasAwaited: boolean) => void,
  ) {
    this.timeoutMs = address.timeoutMs ?? ANSWER_TIMEOUT_MS;
    wire.ended.addEventListener('abort', () => {
      for (const awaited of this.awaited) awaited.settle(wire.ended.reason as Error);
    });
    readTelnet(wire, address, {
      data: (bytes) => wire.inbox.add(bytes),
      negotiation: (verb, option) => this.negotiate(verb, option),
      subnegotiation: (body) => this.receive(body),
    });
  }

  /** A raw link to a device that echoes sends our own words back, and so seems to agree. */
  get hearsItself(): boolean {
    return this.firstNegotiations.equals(this.offer);
  }

  /** A server that leaves a setting of the line unanswered is not expected to answer lesser requests. */
  isSilentOn(subject: Subject): boolean {
    return (LINE_SETTINGS.includes(subject) ? [subject] : [subject, ...LINE_SETTINGS]).some((each) =>
      this.unanswered.has(each),
    );
  }

  /** Resolves once the server accepts port control. */
  agree(): Promise<void> {
    this.offer = this.options.offer();
    return this.answerAbout('agreement');
  }

  /** In one packet, so that the server acts on them together. */
  tell(messages: readonly Message[]): void {
    this.wire.command(Buffer.concat(messages.map((message) => subnegotiation([COM_PORT, ...encodeMessage(message)]))));
  }

  /** Resolves once each request has any answer that is expected, however long that takes. */
  async ask(requests: readonly Message[]): Promise<void> {
    if (requests.length === 0) return;
    if (this.awaited.size >= MOST_UNANSWERED)
      throw new PortError(`${this.wire.label} has too many requests to answer.`);
    const answers = requests
      .filter((request) => !this.isAssumed(request) && !this.isSilentOn(request.subject))
      .map(({ subject }) => this.answerAbout(subject));
    this.tell(requests);
    for (const request of requests) if (this.isAssumed(request)) this.told(request, true);
    await Promise.all(answers);
  }

  /**
   * As `ask`, within the time limit. `what` completes "did not confirm …". If `forgives`, silence that nothing else
   * explains is taken for the server's habit, and is not waited for again.
   */
  async confirm(what: string, requests: readonly Message[], { forgives = false } = {}): Promise<void> {
    const earlier = new Set(this.awaited);
    const answered = this.ask(requests);
    const own = [...this.awaited].filter((awaited) => !earlier.has(awaited));
    const timer = setTimeout(() => {
      const problem = `${this.wire.label} did not confirm ${what} within ${inSeconds(this.timeoutMs)}.`;
      const causes = 'Its port may not support that, or output that is held may be in the way.';
      const remedy = requests.some(({ subject }) => isControl(subject)) ? ` ${UNANSWERING_SERVER}` : '';
      const isHabit = forgives && !this.wire.isCongested;
      // Forgotten, or they would take the answers to later requests.
      for (const awaited of own.filter((each) => this.awaited.has(each))) {
        if (isHabit) this.unanswered.add(awaited.subject);
        awaited.settle(isHabit ? undefined : new PortError(`${problem} ${causes}${remedy}`, 'ETIMEDOUT'));
      }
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
    if (this.firstNegotiations.length < this.offer.length)
      this.firstNegotiations = Buffer.concat([this.firstNegotiations, negotiation(verb, option)]);
    this.options.receive(verb, option);
    if (option !== COM_PORT) return;
    if (verb === DO) this.oldestAbout('agreement')?.settle();
    if (verb === DONT) this.wire.lose(declinedLoss(this.address));
  }

  private receive([option, ...body]: readonly number[]): void {
    if (option !== COM_PORT) return;
    if (asksForSignature(body)) return this.wire.command(subnegotiation([COM_PORT, ...OUR_SIGNATURE]));
    const message = decodeMessage(body);
    if (!message || this.isAssumed(message)) return;
    // It was only slow.
    if (LINE_SETTINGS.includes(message.subject) && message.value) this.unanswered.delete(message.subject);
    const awaited = this.oldestAbout(message.subject);
    this.told(message, awaited !== undefined);
    awaited?.settle();
  }
}
