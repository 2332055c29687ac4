import { EscapeGuard } from './escape-guard';
import { printable } from './printable';
import { createDecoder } from './encoding';
import type { Gap, Traffic } from './traffic';
import { ESCAPE_SEQUENCE } from './sequences';

const LONGEST_SENT_LINE = 1024;
const SEQUENCES_AND_CONTROLS = new RegExp(
  `${ESCAPE_SEQUENCE.source}|[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\x7f-\\x9f]`,
  'g',
);

/** Traffic as plain text: one stamped line for each of the device's, with no escape codes and no control characters. */
export class Transcript {
  private decodeReceived: (bytes: Uint8Array) => string;
  private decodeSent: (bytes: Uint8Array) => string;
  private readonly guard = new EscapeGuard(true, () => undefined);
  private position: 'line start' | 'in line' | 'after CR' = 'line start';
  /** Typed keys are collected into a line, or each would get one to itself between its echoes. */
  private sent: { text: string; time: number } | undefined;
  private lastTime = 0;

  constructor(
    private encoding: string,
    private readonly stamp: (time: number) => string,
    private readonly marksDirection: boolean,
  ) {
    [this.decodeReceived, this.decodeSent] = [createDecoder(encoding), createDecoder(encoding)];
  }

  /** For what comes from now on. */
  setEncoding(encoding: string): void {
    if (encoding === this.encoding) return;
    [this.encoding, this.decodeReceived, this.decodeSent] = [
      encoding,
      createDecoder(encoding),
      createDecoder(encoding),
    ];
  }

  addGap({ text, time }: Gap): string {
    return `${this.addReceived(this.guard.settle(), time)}${this.closeLine()}${this.stamp(time)}[${text}]
`;
  }

  add({ direction, bytes, time }: Traffic): string {
    this.lastTime = time;
    return direction === 'sent'
      ? this.addSent(this.decodeSent(bytes), time)
      : this.addReceived(this.guard.filter(this.decodeReceived(bytes)), time);
  }

  /** Whatever is still kept back, and the end of the last line. */
  end(): string {
    return this.addReceived(this.guard.settle(), this.lastTime) + this.takeSent() + this.closeLine();
  }

  private addReceived(decoded: string, time: number): string {
    let text = '';
    for (const part of decoded.replace(SEQUENCES_AND_CONTROLS, '').split(/([\r\n])/)) {
      const head = () => this.stamp(time) + (this.marksDirection ? 'RX ' : '');
      if (part === '\r') {
        // A lone CR ends a line too, so that each state of a progress line is kept.
        if (this.position === 'in line') [text, this.position] = [`${text}\n`, 'after CR'];
      } else if (part === '\n') {
        text += { 'line start': () => `${head()}\n`, 'in line': () => '\n', 'after CR': () => '' }[this.position]();
        this.position = 'line start';
      } else if (part !== '') {
        text += this.position === 'in line' ? part : head() + part;
        this.position = 'in line';
      }
    }
    return text;
  }

  private addSent(decoded: string, time: number): string {
    let text = '';
    for (const part of decoded.split(/(?<=\n|\r(?!\n))/)) {
      this.sent = { text: (this.sent?.text ?? '') + part, time: this.sent?.time ?? time };
      if (/[\r\n]$/.test(part) || this.sent.text.length >= LONGEST_SENT_LINE) text += this.takeSent();
    }
    return text;
  }

  private takeSent(): string {
    const { sent } = this;
    this.sent = undefined;
    return sent?.text
      ? `${this.closeLine()}${this.stamp(sent.time)}TX ${printable(sent.text.replace(/\r?\n$|\r$/, ''))}\n`
      : '';
  }

  private closeLine(): string {
    if (this.position !== 'in line') return '';
    this.position = 'after CR';
    return '\n';
  }
}
