import { connect, type LookupFunction, type Socket } from 'node:net';
import type { Port } from '../port';
import type { NetworkAddress } from './address';
import { connectFailure, connectTimeout } from './failures';
import { Rfc2217Port } from './rfc2217-port';
import { TcpPort } from './tcp-port';
import { TelnetPort } from './telnet-port';
import { loadUnacknowledgedCounter } from './unacknowledged';
import { Wire } from './wire';

const CONNECT_TIMEOUT_MS = 5000;
/** A bridge that loses power says nothing, so only probes can find that it is gone. */
const KEEPALIVE_AFTER_MS = 5000;

export interface NetworkOptions {
  /** Gives up, at any time until the port is started. */
  readonly signal?: AbortSignal;
  readonly lookup?: LookupFunction;
}

export async function openNetworkPort(address: NetworkAddress, options: NetworkOptions = {}): Promise<Port> {
  const countUnacknowledged = await loadUnacknowledgedCounter();
  const wire = new Wire(await connectSocket(address, options), address.label, countUnacknowledged, options.signal);
  if (address.protocol === 'rfc2217') return Rfc2217Port.negotiate(wire, address);
  return address.protocol === 'telnet' ? new TelnetPort(wire, address) : new TcpPort(wire, address);
}

async function connectSocket(address: NetworkAddress, { signal, lookup }: NetworkOptions): Promise<Socket> {
  signal?.throwIfAborted();
  const { host, port, timeoutMs = CONNECT_TIMEOUT_MS } = address;
  // `localhost` is two addresses, and most servers listen on only one of them.
  const socket = connect({ host, port, lookup, autoSelectFamily: true });
  let giveUp = (): void => undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      socket.once('connect', resolve).on('error', (error) => reject(connectFailure(address, error)));
      timer = setTimeout(() => reject(connectTimeout(address, timeoutMs)), timeoutMs);
      giveUp = () => reject(new Error(`Gave up connecting to ${address.label}.`));
      signal?.addEventListener('abort', giveUp);
    });
    return socket.setNoDelay(true).setKeepAlive(true, KEEPALIVE_AFTER_MS);
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}
