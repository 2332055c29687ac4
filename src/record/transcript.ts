import { DecodedLines } from '../text/decoded-lines';
import { createDecoder } from '../text/encoding';
import type { TextLine } from '../text/lines';
import { printable } from '../text/printable';
import type { Stamper } from '../text/stamps';
import type { Slice } from '../text/traffic';
import { plainRow, type Frame } from './frames/frame';
import type { Item } from './items';

const LONGEST_SENT_LINE = 1024;

/** A Reading as plain text: one stamped line for each that the device has finished. */
export class Transcript {
  private readonly lines = new DecodedLines({
    finished: (line) => this.finish(line),
    settled: (line) => this.settle(line),
  });
  private sentDecoding = { encoding: 'utf8', decode: createDecoder('utf8') };
  /** This is the stamp of the last line that was received. */
  private lastStamp = '';
  private text = '';
  /** A very long line comes in parts. */
  private isInLine = false;
  /** On a device that ends its lines with CR, each is written at its CR, and not when the next one proves it. */
  private endsWithReturn = false;
  private writtenEarly: string | undefined;
  /** Typed keys are collected into a line, or each would get one to itself between its echoes. */
  private sent: { text: string; time: number } | undefined;
  private hasSentReturn = false;

  /** What was sent is left out, unless it `marksDirection`. */
  constructor(
    private readonly stamp: Stamper,
    private readonly marksDirection: boolean,
  ) {}

  set columns(columns: number) {
    this.lines.columns = columns;
  }

  /** Returns the text that this item completes. */
  read(item: Item): string {
    if (item.kind === 'passage' && !item.isFramed) for (const slice of item.slices) this.addSlice(slice);
    else if (item.kind === 'frames') this.addFrames(item.frames);
    else if (item.kind === 'annotation') this.addRows(item.rows ?? []);
    else if (item.kind === 'boundary' && item.direction === 'sent' && !this.marksDirection) return '';
    else if (item.kind === 'boundary' || item.kind === 'fault') {
      this.endAll();
      if (item.text !== undefined) this.interject(item.time, `[${printable(item.text)}]`);
    }
    return this.take();
  }

  add(slice: Slice): string {
    this.addSlice(slice);
    return this.take();
  }

  /** Whatever is still kept back, and the end of the last line. */
  end(): string {
    this.endAll();
    return this.take();
  }

  private addSlice(slice: Slice): void {
    if (slice.direction === 'received') this.lines.take(slice);
    else if (this.marksDirection) this.addSent(slice);
  }

  private endAll(): void {
    this.lines.settle();
    this.endSent();
    this.lines.interrupt();
    this.endLongLine();
  }

  private addFrames(frames: readonly Frame[]): void {
    this.endSent();
    this.endReceived();
    for (const frame of frames)
      if (this.marksDirection || frame.direction === 'received')
        this.text += `${this.stamp(frame.time)}${plainRow(frame)}\n`;
  }

  /** CR alone may have ended their line, which is then still open. */
  private addRows(rows: readonly string[]): void {
    this.endReceived();
    for (const row of rows) this.text += `${this.lastStamp}${row}\n`;
  }

  private take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }

  private settle(line: TextLine): void {
    this.writtenEarly = this.endsWithReturn && !line.ending ? line.text : undefined;
    if (this.writtenEarly !== undefined) this.addLine(line);
  }

  private finish(line: TextLine): void {
    if (line.text !== this.writtenEarly) this.addLine(line);
    this.writtenEarly = undefined;
    this.endsWithReturn = line.ending === 'cr';
  }

  private addLine({ text, time, ending, isContinued }: TextLine): void {
    if (!isContinued) this.endLongLine();
    if (!this.isInLine) {
      this.lastStamp = this.stamp(time);
      this.text += this.marksDirection ? `${this.lastStamp}RX ` : this.lastStamp;
    }
    this.isInLine = ending === 'length';
    this.text += this.isInLine ? text : `${text}\n`;
  }

  private addSent({ bytes, time, encoding = 'utf8' }: Slice): void {
    if (encoding !== this.sentDecoding.encoding) this.sentDecoding = { encoding, decode: createDecoder(encoding) };
    for (const part of this.sentDecoding.decode(bytes).split(/(?<=[\r\n])/)) {
      const endsPair = part === '\n' && this.hasSentReturn;
      if (part !== '') this.hasSentReturn = part.endsWith('\r');
      if (endsPair || part === '') continue;
      this.sent = { text: (this.sent?.text ?? '') + part, time: this.sent?.time ?? time };
      if (/[\r\n]$/.test(part) || this.sent.text.length >= LONGEST_SENT_LINE) this.endSent();
    }
  }

  private endSent(): void {
    if (this.sent) this.interject(this.sent.time, `TX ${printable(this.sent.text.replace(/[\r\n]$/, ''))}`);
    this.sent = undefined;
  }

  private interject(time: number, text: string): void {
    this.endReceived();
    this.text += `${this.stamp(time)}${text}\n`;
  }

  private endReceived(): void {
    this.lines.cut();
    this.endLongLine();
  }

  private endLongLine(): void {
    if (this.isInLine) this.text += '\n';
    this.isInLine = false;
  }
}

/** What these bytes show, as plain lines. */
export function plainTextOf(bytes: Uint8Array): string {
  const transcript = new Transcript(() => '', false);
  return transcript.add({ direction: 'received', bytes, time: 0 }) + transcript.end();
}
