import { isIPv6 } from 'node:net';

const PROTOCOLS = new Map<string, NetworkAddress['protocol']>([
  ['tcp', 'tcp'],
  ['socket', 'tcp'],
  ['telnet', 'telnet'],
  ['rfc2217', 'rfc2217'],
]);
const SCHEME = /^([a-z][a-z\d+.-]*):\/\//i;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*))(?::(.*))?$/s;
const HOST_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,252}$/u;
const LONGEST_TIMEOUT_SECONDS = 60;
const TELNET_PORT = '23';
/** Unless the address has a timeout of its own. */
export const ANSWER_TIMEOUT_MS = 3000;

export interface NetworkAddress {
  readonly protocol: 'tcp' | 'telnet' | 'rfc2217';
  /** An IPv6 address has no brackets here. */
  readonly host: string;
  readonly port: number;
  /** `host:port`, as written. */
  readonly authority: string;
  /** The address without its options, for messages. */
  readonly label: string;
  /** From `?timeout=`. Replaces every default limit on waiting for the server. */
  readonly timeoutMs?: number;
  /** From `?ign_set_control`, for servers that obey SET-CONTROL and do not answer it. */
  readonly assumesControl: boolean;
  /** From `?poll_modem`, for servers that report the modem lines only when asked. */
  readonly pollsModem: boolean;
}

/** True for any `scheme://`, so that a mistyped one is not taken for a path. */
export const isUrl = (text: string): boolean => SCHEME.test(text.trim());

/** A link whose server alone decides the speed. */
export const hasNoSpeed = (text: string): boolean => ['tcp', 'telnet'].includes(PROTOCOLS.get(schemeOf(text)) ?? '');

/** An address that lacks only its scheme. A local port with a speed, as in `COM3:9600`, is none. */
export function isHostAndPort(text: string): boolean {
  if (!/:\d+$/.test(text) || /^(com\d+|tty\w+):/i.test(text)) return false;
  try {
    parseNetworkAddress(`tcp://${text}`);
    return true;
  } catch {
    return false;
  }
}

const schemeOf = (text: string) => SCHEME.exec(text.trim())?.[1]?.toLowerCase() ?? '';

export function parseNetworkAddress(text: string): NetworkAddress {
  const scheme = schemeOf(text);
  const protocol = PROTOCOLS.get(scheme);
  if (!protocol) throw new Error(`${scheme}:// is not supported. Use tcp://, socket://, telnet:// or rfc2217://.`);

  const [place = '', ...query] = text.trim().replace(SCHEME, '').split('?');
  const authority = place.replace(/\/$/, '');
  const wrong = (problem: string) =>
    new Error(`"${text}" ${problem}. Write ${scheme}://host:port, such as ${scheme}://localhost:4000.`);
  if (/[/@#]/.test(authority)) throw wrong('has more than a host and a port');

  const [, bracketed, name = '', digits = protocol === 'telnet' ? TELNET_PORT : ''] =
    HOST_AND_PORT.exec(authority) ?? [];
  if (digits.includes(':')) throw wrong('has too many colons: an IPv6 address goes in brackets, as in [::1]:4000');
  if (bracketed === undefined ? !HOST_NAME.test(name) : !isIPv6(bracketed)) throw wrong('has no valid host');
  const port = /^\d+$/.test(digits) ? Number(digits) : 0;
  if (port < 1 || port > 0xffff) throw wrong('needs a port from 1 to 65535');

  const label = `${scheme}://${authority}`;
  return { protocol, host: bracketed ?? name, port, authority, label, ...readOptions(query.join('?')) };
}

/** The options are pyserial's, which PlatformIO passes on. Those with no meaning here are passed over. */
function readOptions(query: string): Pick<NetworkAddress, 'timeoutMs' | 'assumesControl' | 'pollsModem'> {
  const options = new URLSearchParams(query);
  const seconds = options.has('timeout') ? Number(options.get('timeout')) : undefined;
  if (seconds !== undefined && !(seconds > 0 && seconds <= LONGEST_TIMEOUT_SECONDS)) {
    throw new Error(`The option "timeout" takes seconds, above 0 and up to ${LONGEST_TIMEOUT_SECONDS}.`);
  }
  return {
    timeoutMs: seconds && Math.ceil(seconds * 1000),
    assumesControl: options.has('ign_set_control'),
    pollsModem: options.has('poll_modem'),
  };
}
