import type { LookupFunction } from 'node:net';
import type { Endpoint } from '../endpoint';
import { errorCode } from '../errors';
import type { NetworkAddress } from './address';

export function networkEndpoint(address: NetworkAddress, lookup?: LookupFunction): Endpoint {
  return {
    kind: 'device',
    label: address.label,
    backOff: { firstMs: 250, longestMs: 5000 },
    // A board that is still booting has no route, no listener and, with mDNS, no name. A wrong protocol will not pass.
    isAbsence: (error) => ![undefined, 'EPROTO', 'EACCES', 'EPERM'].includes(errorCode(error)),
    isAt: (place) => Promise.resolve(place === address.label),
    async open({ signal, admit }) {
      await admit?.(address.label);
      const { openNetworkPort } = await import('./open');
      return openNetworkPort(address, { signal, lookup });
    },
  };
}
