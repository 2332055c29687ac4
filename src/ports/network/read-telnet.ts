import { ANSWER_TIMEOUT_MS, type NetworkAddress } from './address';
import { protocolLoss } from './failures';
import { TelnetDecoder, type TelnetSinks } from './telnet';
import type { Wire } from './wire';

/** Decodes what the wire receives, and ends it at a sub-negotiation that would swallow all that follows. */
export function readTelnet(wire: Wire, address: NetworkAddress, sinks: Omit<TelnetSinks, 'unended'>): void {
  let timer: NodeJS.Timeout | undefined;
  const unended = () => wire.lose(protocolLoss(address, 'began a Telnet sub-negotiation and never ended it'));
  const decoder = new TelnetDecoder({
    ...sinks,
    unended,
    subnegotiation(body) {
      clearTimeout(timer);
      timer = undefined;
      sinks.subnegotiation(body);
    },
  });
  wire.ended.addEventListener('abort', () => clearTimeout(timer));
  wire.read((chunk) => {
    decoder.push(chunk);
    if (decoder.isInSubnegotiation && !wire.ended.aborted)
      timer ??= setTimeout(unended, address.timeoutMs ?? ANSWER_TIMEOUT_MS);
  });
}
