import { basename } from 'node:path';
import { isHostAndPort } from '../ports/network/address';
// What a session tells the journal. Its name stays out, since that is the user's own text, and so do a program's arguments.
import { errorCode, errorMessage, isUrl, journal, parseNetworkAddress } from '../ports';
import type { Endpoint, ModemLines, Port } from '../ports';
import { changeWords, difference, namedFields, summarize, withChange } from '../termios';
import type { Termios, TermiosChange } from '../termios';
import type { SessionState } from './states/states';

const withCode = (error: unknown) => {
  // A server that refuses is quoted, and what it said is traffic.
  const [message, code] = [errorMessage(error).replace(/ It said: .*/s, ''), errorCode(error)];
  return code === undefined || message.includes(code) ? message : `${message} (${code})`;
};

/** An endpoint's openings, closings and states. */
export class EndpointDiary {
  private lastFailure: string | undefined;
  private failedTries = 0;

  constructor(private readonly endpoint: Endpoint) {}

  opened(port: Port): void {
    const usb = this.endpoint.identity?.usb;
    const facts = [
      port.address !== this.endpoint.label && `as ${port.address}`,
      this.endpoint.driver === 'serialport' && 'by the serialport driver',
      usb && `USB ${usb.vendorId}:${usb.productId}`,
      !port.unable.fields.ospeed && `found at ${summarize(port.found)}`,
      this.failedTries > 0 && `at try ${this.failedTries + 1}`,
    ];
    this.note(['opened', ...facts.filter(Boolean)].join(', '));
    if (this.endpoint.firstNotice) this.note(this.endpoint.firstNotice, 'warning');
    this.lastFailure = undefined;
    this.failedTries = 0;
  }

  /** A retry is told only if it fails in a new way. */
  notOpened(error: unknown, unasked: boolean): void {
    // Why a program did not start can quote its arguments.
    const failure = this.endpoint.kind === 'program' ? 'not started' : `not opened. ${withCode(error)}`;
    if (!unasked || failure !== this.lastFailure) this.note(failure, 'warning');
    this.lastFailure = failure;
    this.failedTries++;
  }

  lost(reason: string): void {
    this.note(reason, this.endpoint.kind === 'program' ? 'info' : 'warning');
  }

  closed(unsentBytes: number): void {
    this.note(`port closed${unsentBytes > 0 ? `, with about ${unsentBytes} bytes unsent` : ''}`);
  }

  notClosed(error: unknown): void {
    this.note(`did not close cleanly. ${withCode(error)}`, 'warning');
  }

  moved(state: SessionState): void {
    this.note(`session is ${state}`);
  }

  private note(text: string, severity?: 'info' | 'warning'): void {
    const { kind, label, identity } = this.endpoint;
    if (kind === 'program') return journal.note(`A program: ${text}`, severity);
    const named = isUrl(label) ? parseNetworkAddress(label).host : /with serial number (.+)/s.exec(label)?.[1];
    // A profile takes a host without its scheme for the name of a file.
    const bareHost = isHostAndPort(basename(label)) ? basename(label).replace(/:\d+$/, '') : undefined;
    for (const word of [named, bareHost, identity?.usb?.serialNumber]) if (word) journal.markPrivate(word);
    journal.note(`${label}: ${text}`, severity);
  }
}

/** The attributes and lines of one open port. */
export class PortDiary {
  private lastLines: string | undefined;

  constructor(private readonly port: Port) {}

  /** A lease may try a hundred settings, which must not push out the user's own. */
  applied(asked: TermiosChange, actual: Termios, warnings: readonly string[], isTrial: boolean): void {
    if (namedFields(asked).length === 0) return;
    const differing = words(difference(withChange(actual, asked), actual));
    const text = [
      `asked ${words(asked)}; read back the same${differing && `, except ${differing}`}.`,
      ...warnings,
    ].join(' ');
    journal.note(`${this.port.address}: ${text}`, isTrial ? 'detail' : warnings.length > 0 ? 'warning' : 'info');
  }

  notApplied(asked: TermiosChange, error: unknown, isTrial: boolean): void {
    journal.note(`${this.port.address}: asked ${words(asked)}. ${withCode(error)}`, isTrial ? 'detail' : 'warning');
  }

  /** A program changes its own pty at every prompt, which is no news. */
  readAgain(before: Termios, now: Termios): void {
    const change = words(difference(before, now));
    if (change && this.port.kind !== 'program') journal.note(`${this.port.address}: changed from outside to ${change}`);
  }

  linesSet(lines: Partial<ModemLines>): void {
    journal.note(`${this.port.address}: set ${levels(lines)}`);
  }

  /** They are polled, so only a change is told. */
  linesRead(lines: ModemLines): void {
    const text = levels(lines);
    if (text !== this.lastLines) journal.note(`${this.port.address}: lines read ${text}`);
    this.lastLines = text;
  }

  breakSet(on: boolean): void {
    journal.note(`${this.port.address}: break ${on ? 'on' : 'off'}`);
  }
}

const words = (change: TermiosChange) => changeWords(change).join(' ');

function levels(lines: Partial<ModemLines>): string {
  return (['dtr', 'rts', 'cts', 'dsr', 'dcd', 'ri'] as const)
    .flatMap((name) => (lines[name] === undefined ? [] : `${name.toUpperCase()} ${lines[name] ? 'on' : 'off'}`))
    .join(', ');
}
