import { isDeepStrictEqual } from 'node:util';
import { errorMessage, type Endpoint } from '../ports';
import {
  FLOW_ACTIONS,
  FLUSH_QUEUES,
  summarize,
  type FlowAction,
  type FlushQueue,
  type Layer,
  type Termios,
  type TermiosChange,
} from '../termios';
import type { ApplyOptions } from './apply-request';
import type { ApplyResult } from './apply-result';
import { checkChoice } from './checks';
import { Connection, type PrepareOptions, type SessionState } from './connection';
import { Emitter } from './emitter';
import type { LineControl } from './link/line-control';
import { RESET_SEQUENCES, type Reset } from './link/reset';
import type { SendOptions } from './link/send-queue';
import type { LogSettings } from './log/settings';
import { Recorder } from './log/recorder';
import { Pane } from './pane/pane';
import { printable } from './printable';
import type { SessionSettings } from './settings';
import { isCancellation } from './timing';
import type { Traffic } from './view/renderer';
import { Waits } from './waits';

/** A pane and the port behind it. */
export class Session {
  readonly waits = new Waits();
  readonly pane: Pane;
  readonly connection: Connection;
  readonly counts = { received: 0, sent: 0 };
  private readonly received = new Emitter<Uint8Array>();
  private readonly changed = new Emitter();
  private readonly warned = new Emitter<string>();
  /** Trouble that matters even to someone who is not looking at the pane. */
  readonly onWarning = this.warned.event;
  readonly recorder = new Recorder(
    (text) => this.warn(text),
    () => this.changed.fire(),
  );
  /** The bytes as the port delivered them, whatever the pane does with them. */
  readonly onData = this.received.event;
  /** Anything that a summary of the session would show. */
  readonly onDidChange = this.changed.event;
  /** Set by `takeOver`, while something else than the pane has the line. */
  borrower: { readonly purpose: string; receive(bytes: Uint8Array): void } | undefined;
  private lastTypingFailure: string | undefined;

  constructor(endpoint: Endpoint, settings: SessionSettings) {
    this.pane = new Pane(settings.pane, {
      waits: this.waits,
      isWire: endpoint.kind !== 'program',
      send: (bytes, secret) => this.sendTyped(bytes, secret),
      signal: (name) => {
        this.program?.signal(name);
        return endpoint.kind === 'program';
      },
      statusLine: () => printable(`${this.summary}, ${this.counts.received} bytes received, ${this.counts.sent} sent`),
      changed: () => this.changed.fire(),
      appetiteChanged: () => this.program?.setReading(this.pane.wantsData),
    });
    this.connection = new Connection(endpoint, settings, {
      waits: this.waits,
      data: (bytes, time) => this.receive(bytes, time),
      gap: (cause) => this.pane.notice(`Bytes may be missing here: ${cause}.`),
      sent: (bytes, secret) => this.noteSent(bytes, secret),
      pacing: () => this.connection.settings.pacing,
      backedUp: () => this.changed.fire(),
      sentBytes: () => this.counts.sent,
      attributesChanged: () => this.portChanged(),
      disturbed: () => void this.reportFarSideSettings(),
      notice: (text) => this.pane.notice(text),
    });
    this.connection.onDidChangeState((state) => {
      if (state === 'closed') void this.setLog(undefined);
      this.lastTypingFailure = undefined;
      this.portChanged();
    });
  }

  get name(): string {
    return this.connection.settings.name;
  }

  get state(): SessionState {
    return this.connection.state;
  }

  get canRelease(): boolean {
    return this.connection.endpoint.kind === 'device' && (this.state === 'connected' || this.state === 'waiting');
  }

  get control(): LineControl {
    return this.connection.require().control;
  }

  get address(): string {
    return this.connection.current?.link.port.address ?? this.connection.endpoint.label;
  }

  /** The port's settings in a few words, or else the state. */
  get condition(): string {
    const link = this.connection.current?.link;
    if (!link) return this.state;
    if (link.port.kind === 'program') return 'running';
    return link.port.unable.fields.ospeed ? this.state : summarize(link.lastAttributes);
  }

  get summary(): string {
    return `${this.address}: ${this.condition}`;
  }

  private get program() {
    return this.connection.current?.link.port.program;
  }

  /** Opens the port, or fails with nothing left open. Nothing is read until the returned function is called. */
  async prepare(options?: PrepareOptions): Promise<() => void> {
    const start = await this.connection.prepare(options);
    await this.setLog(this.connection.settings.log).catch((error: unknown) => this.warn(errorMessage(error)));
    return start;
  }

  async setLog(settings: LogSettings | undefined): Promise<void> {
    if (settings && this.state === 'closed') this.connection.require();
    await this.recorder.setLog(settings, this.pane.view.encoding);
  }

  async write(bytes: Uint8Array, options?: SendOptions): Promise<void> {
    this.checkNotBorrowed();
    await this.connection.require().link.queue.write(bytes, options);
  }

  async getAttributes(layer: Layer): Promise<Termios> {
    return layer === 'pane' ? this.pane.termios : this.connection.require().link.getAttributes();
  }

  async setAttributes(layer: Layer, change: TermiosChange, options?: ApplyOptions): Promise<ApplyResult> {
    if (layer === 'port') this.checkNotBorrowed();
    return (layer === 'pane' ? this.pane : this.connection.require().link).setAttributes(change, options);
  }

  async flush(layer: Layer, queue: FlushQueue): Promise<void> {
    if (layer === 'pane') this.pane.discipline.flush(checkChoice(queue, FLUSH_QUEUES));
    else await this.control.flush(queue);
  }

  async flow(layer: Layer, action: FlowAction): Promise<void> {
    if (layer === 'pane') this.pane.discipline.flow(checkChoice(action, FLOW_ACTIONS));
    else await this.control.flow(action);
  }

  async reconfigure(settings: SessionSettings): Promise<void> {
    const isSameLog = isDeepStrictEqual(settings.log, this.connection.settings.log);
    await this.pane.configure(settings.pane);
    await this.connection.reconfigure(settings);
    if (!isSameLog) await this.setLog(settings.log);
  }

  async resetBoard(reset: Reset): Promise<void> {
    if (reset === 'touch1200') await this.connection.touch1200();
    else await this.control.runSequence(typeof reset === 'string' ? RESET_SEQUENCES[reset] : reset);
  }

  resize(columns: number, rows: number): void {
    this.pane.resize(columns);
    this.program?.resize(columns, rows);
  }

  /** Closes the port and the log. The pane stays readable until it is disposed. */
  async close(): Promise<void> {
    await this.connection.close();
    for (const wait of this.waits.all) wait.cancel();
    this.received.dispose();
    await this.setLog(undefined);
  }

  checkNotBorrowed(): void {
    if (this.borrower) throw new Error(`${this.borrower.purpose} is under way.`);
  }

  private receive(bytes: Uint8Array, time: number): void {
    this.counts.received += bytes.length;
    this.record({ direction: 'received', bytes, time });
    this.program?.setReading(this.pane.wantsData);
    this.received.fire(bytes);
  }

  private noteSent(bytes: Uint8Array, secret: boolean): void {
    this.counts.sent += bytes.length;
    if (!secret) this.record({ direction: 'sent', bytes, time: Date.now() });
  }

  private record(traffic: Traffic): void {
    if (!this.borrower) this.pane.display.add(traffic);
    else if (traffic.direction === 'received') this.borrower.receive(traffic.bytes);
    this.recorder.add(traffic);
  }

  private warn(text: string): void {
    this.pane.notice(text);
    this.warned.fire(text);
  }

  /** Keys are never kept for later: what was meant for a shell must not reach a bootloader. */
  private sendTyped(bytes: Uint8Array, secret: boolean): void {
    this.write(bytes, { secret }).catch((error: unknown) => {
      const message = errorMessage(error);
      if (isCancellation(error) || message === this.lastTypingFailure) return;
      this.lastTypingFailure = message;
      this.pane.notice(`${message} What you type is not sent.`);
    });
  }

  private portChanged(): void {
    const link = this.connection.current?.link;
    if (link) this.pane.display.portMarksErrors = link.port.kind === 'device' && link.lastAttributes.parmrk;
    this.changed.fire();
  }

  private async reportFarSideSettings(): Promise<void> {
    const before = this.condition;
    await this.getAttributes('port').catch(() => undefined);
    if (this.state === 'connected' && this.condition !== before)
      this.pane.notice(`The other side set ${this.condition}.`);
  }
}
