import type { NetworkAddress } from './address';
import { bareInabilities, BarePort } from './bare-port';
import { readTelnet } from './read-telnet';
import { BREAK, DO, DONT, escapeData, subnegotiation } from './telnet';
import { BINARY, ECHO, TelnetOptions, WINDOW_SIZE } from './telnet-options';
import type { Wire } from './wire';

const [NUL, LF, CR] = [0x00, 0x0a, 0x0d];
const LARGEST_SIZE = 0xffff;
/** How CR is sent depends on the answer to our offer of binary mode, which some servers never give. */
const BINARY_ANSWER_MS = 1000;

const UNABLE = bareInabilities(
  (what) => `A Telnet link carries data and breaks, and ${what}. Use rfc2217:// if the server has it.`,
);

/** A console server that speaks plain Telnet. */
export class TelnetPort extends BarePort {
  readonly unable = UNABLE;
  private readonly options = new TelnetOptions((bytes) => this.wire.command(bytes), {
    offered: WINDOW_SIZE,
    welcome: ECHO,
  });
  private size: readonly number[] | undefined;
  private lastReceived: number | undefined;

  constructor(wire: Wire, server: NetworkAddress) {
    super(wire);
    readTelnet(wire, server, {
      data: (bytes) => this.receive(bytes),
      negotiation: (verb, option) => this.negotiate(verb, option),
      subnegotiation: () => undefined,
    });
    this.options.offer();
    wire.hold('negotiation', true);
    const timer = setTimeout(() => wire.hold('negotiation', false), BINARY_ANSWER_MS);
    wire.ended.addEventListener('abort', () => clearTimeout(timer));
  }

  write(bytes: Uint8Array): number {
    return this.wire.write(bytes, (taken) => escapeData(this.options.isOn('ours', BINARY) ? taken : padReturns(taken)));
  }

  /** Telnet's break is one event, whose length the server chooses. */
  setBreak(on: boolean): Promise<void> {
    return this.wire.ifOpen(() => {
      this.wire.ended.throwIfAborted();
      if (on) this.wire.command(BREAK);
    });
  }

  resize(columns: number, rows: number): void {
    this.size = [columns, rows].map((count) => Math.min(count, LARGEST_SIZE));
    this.sendSize();
  }

  private sendSize(): void {
    if (!this.size || !this.options.isOn('ours', WINDOW_SIZE)) return;
    this.wire.command(subnegotiation([WINDOW_SIZE, ...this.size.flatMap((count) => [count >> 8, count & 0xff])]));
  }

  private negotiate(verb: number, option: number): void {
    this.options.receive(verb, option);
    if (option === BINARY && (verb === DO || verb === DONT)) this.wire.hold('negotiation', false);
    if (option === WINDOW_SIZE && verb === DO) this.sendSize();
  }

  private receive(bytes: Uint8Array): void {
    const isData = (byte: number, at: number) => byte !== NUL || (bytes[at - 1] ?? this.lastReceived) !== CR;
    const data = this.options.isOn('theirs', BINARY) || !bytes.includes(NUL) ? bytes : bytes.filter(isData);
    this.lastReceived = bytes.at(-1);
    if (data.length > 0) this.wire.inbox.add(data);
  }
}

/** Outside binary mode, a CR that no LF follows travels as CR NUL. */
function padReturns(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from([...bytes].flatMap((byte, at) => (byte === CR && bytes[at + 1] !== LF ? [CR, NUL] : byte)));
}
