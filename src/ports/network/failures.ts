import { errorCode, errorMessage, PortError } from '../errors';
import type { NetworkAddress } from './address';

const UNREACHABLE =
  'there is no route to the host. Check that it is switched on, and that this computer is on its network or VPN';
const BLOCKED = 'this computer does not permit the connection. Check its firewall';
const SILENT = 'Check the address, that the host is switched on, and that no firewall drops the connection';
const RESET = 'the server reset the connection. It may have restarted, or be serving another client';

const CONNECT_CAUSES: Partial<Record<string, string>> = {
  ECONNREFUSED: 'the connection was refused, so nothing listens there. Start the server, or check the port number',
  ENOTFOUND: 'the host name is unknown. Check its spelling, or use the IP address',
  EAI_AGAIN: 'the name server does not answer. Check the network connection, or use the IP address',
  EHOSTUNREACH: UNREACHABLE,
  EHOSTDOWN: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
  ENETDOWN: UNREACHABLE,
  EADDRNOTAVAIL: UNREACHABLE,
  ETIMEDOUT: `the host does not answer. ${SILENT}`,
  ECONNRESET: `${RESET}. Close the other client, or try again`,
  EACCES: BLOCKED,
  EPERM: BLOCKED,
};

const LOSS_CAUSES: Partial<Record<string, string>> = {
  ECONNRESET: RESET,
  EPIPE: RESET,
  ETIMEDOUT: 'the host stopped answering. Check its power and its network',
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
};

export const inSeconds = (milliseconds: number): string => `${milliseconds / 1000} s`;

export function connectFailure({ label }: NetworkAddress, error: Error): PortError {
  // Of a name's several addresses, one that refuses says most: the host is there.
  const codes = (error instanceof AggregateError ? error.errors : [error]).map(errorCode);
  const code = codes.includes('ECONNREFUSED') ? 'ECONNREFUSED' : (codes[0] ?? 'EIO');
  return new PortError(`Cannot connect to ${label}: ${CONNECT_CAUSES[code] ?? errorMessage(error)}.`, code);
}

export function connectTimeout({ label }: NetworkAddress, milliseconds: number): PortError {
  const cause = `there was no answer within ${inSeconds(milliseconds)}`;
  return new PortError(`Cannot connect to ${label}: ${cause}. ${SILENT}.`, 'ETIMEDOUT');
}

/** Why a connection ended. `cause` completes "Lost …: " and "Cannot connect to …: ". */
export interface Loss {
  readonly cause: string;
  readonly code: string;
}

export const CLOSED_BY_SERVER: Loss = { cause: 'the server closed the connection', code: 'ECONNRESET' };

export function socketLoss(error: Error): Loss {
  const code = errorCode(error) ?? 'EIO';
  return { cause: LOSS_CAUSES[code] ?? errorMessage(error), code };
}

/** `greeting` is what the server said before it ended the connection, if anything. */
export function negotiationFailure({ label }: NetworkAddress, { cause, code }: Loss, greeting: string): PortError {
  const detail = greeting ? `It said: "${greeting}".` : 'Check that its serial port is there, and has no other client.';
  return new PortError(`Cannot connect to ${label}: ${cause}.${code === 'EPROTO' ? '' : ` ${detail}`}`, code);
}

export function protocolLoss({ authority }: NetworkAddress, misdeed: string): Loss {
  return { cause: `the server ${misdeed}. If it sends plain bytes, use tcp://${authority}`, code: 'EPROTO' };
}

export function declinedLoss({ authority }: NetworkAddress): Loss {
  return { cause: `the server speaks Telnet, but declines RFC 2217. Use telnet://${authority}`, code: 'EPROTO' };
}

export function unnegotiatedLoss(address: NetworkAddress, milliseconds: number): Loss {
  const { cause, code } = protocolLoss(address, `did not negotiate RFC 2217 within ${inSeconds(milliseconds)}`);
  return { cause: `${cause}. If it speaks plain Telnet, use telnet://${address.authority}`, code };
}
