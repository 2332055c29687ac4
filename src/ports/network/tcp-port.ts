import type { PortListener } from '../port';
import type { NetworkAddress } from './address';
import { bareInabilities, BarePort } from './bare-port';
import type { Wire } from './wire';

const lacks = (what: string) => `A raw TCP link carries only data, and ${what}. Use rfc2217:// if the server has it.`;
const UNABLE = {
  ...bareInabilities(lacks),
  break: 'A raw TCP link carries only data, and no break. Use telnet:// or rfc2217:// if the server has one.',
};

const OPENING_BYTES = 1024;
/** A negotiation with at most a banner before it. Anywhere in binary data, three such bytes would be chance. */
const TELNET_OPENING = /^[\0\t-\r\x1b -~]*\xff[\xfb-\xfe][\0-\x31]/;

/** Bytes both ways, and nothing else. */
export class TcpPort extends BarePort {
  readonly unable = UNABLE;
  private opening = '';

  constructor(
    wire: Wire,
    private readonly server: NetworkAddress,
  ) {
    super(wire);
    wire.read((bytes) => wire.inbox.add(bytes));
  }

  override start(listener: PortListener): void {
    super.start({
      ...listener,
      data: (bytes, time) => {
        listener.data(bytes, time);
        if (this.revealsTelnet(bytes))
          listener.notice?.(
            `The server seems to speak Telnet. If you see garbage, use telnet://${this.server.authority}.`,
          );
      },
    });
  }

  write(bytes: Uint8Array): number {
    return this.wire.write(bytes, (taken) => Buffer.from(taken));
  }

  setBreak(): Promise<void> {
    return this.refuse('break');
  }

  /** True at most once. */
  private revealsTelnet(bytes: Uint8Array): boolean {
    if (this.opening.length >= OPENING_BYTES || TELNET_OPENING.test(this.opening)) return false;
    this.opening += String.fromCharCode(...bytes.subarray(0, OPENING_BYTES - this.opening.length));
    return TELNET_OPENING.test(this.opening);
  }
}
