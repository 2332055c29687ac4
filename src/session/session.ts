import { errorMessage, wallTime, type Endpoint, type Inabilities, type OutputLines } from '../ports';
import { namedFields, pickFields, PTY_DEFAULTS, withChange } from '../termios';
import type { Layer, Termios, TermiosChange } from '../termios';
import type { FrameRows, FrameSource } from '../text/frame-rows';
import { printable } from '../text/printable';
import type { Remark, Remarker } from '../text/remark';
import type { Gap, Traffic } from '../text/traffic';
import type { Wanted } from './attributes/port-settings';
import { Emitter, type Subscribe } from './base/emitter';
import { isCancellation } from './base/timing';
import { Controls } from './controls';
import type { Advice, SessionHost } from './host';
import type { LineStatus } from './line/connection';
import type { Loan } from './line/loan';
import type { Action, Actor, Owner, Party, Veto } from './owner';
import { Ownership } from './ownership';
import { Pane } from './pane/pane';
import { RecentTraffic } from './recent-traffic';
import { DEFAULTS, type SessionSettings } from './settings';
import { Lifecycle, type PrepareOptions } from './states/lifecycle';
import type { SessionState } from './states/states';
import { Waits } from './waits';

/** A pane and the port behind it. This is all that the workbench and the features see of either. */
export class TtySession {
  readonly startedAt = wallTime();
  readonly waits = new Waits();
  readonly pane: Pane;
  readonly advice: Advice;
  readonly counts = { received: 0, sent: 0 };
  readonly recent = new RecentTraffic();
  /** What the port could not do when it was last open. */
  lastUnable: Inabilities | undefined;
  private readonly traffic = new Emitter<Traffic>();
  /** The bytes that were received and sent, whatever the pane does with them. A secret line is left out. */
  readonly onTraffic = this.traffic.event;
  private readonly gaps = new Emitter<Gap>();
  readonly onGap = this.gaps.event;
  /** Asked about all that is received, but for a transfer's blocks. */
  remarker: Remarker | undefined;
  private readonly remarks = new Emitter<Remark>();
  /** Comes right after the traffic that ends its line. */
  readonly onRemark = this.remarks.event;
  /** While there is one, the pane, text logs and agents are given rows of frames in place of text. */
  frameSource: FrameSource | undefined;
  private readonly frames = new Emitter<FrameRows>();
  readonly onFrames = this.frames.event;
  private readonly changed = new Emitter();
  /** Anything that a summary of the session would show. */
  readonly onDidChange = this.changed.event;
  readonly onDidChangeState: Subscribe<SessionState>;
  private readonly warned = new Emitter<string>();
  /** Trouble that matters even to someone who is not looking at the pane. */
  readonly onWarning = this.warned.event;
  private readonly lifecycle: Lifecycle;
  private readonly wanted: Wanted;
  private readonly cleanUps: (() => Promise<void>)[] = [];
  private readonly ownership: Ownership;
  private cleaningUp: Promise<unknown> | undefined;
  private lastTypingFailure: string | undefined;

  constructor(
    readonly endpoint: Endpoint,
    public settings: SessionSettings,
    host: SessionHost = { advice: {} },
  ) {
    this.advice = host.advice;
    this.ownership = new Ownership({
      advice: host.advice,
      name: () => this.name,
      connection: () => this.connection,
      notice: (text) => this.pane.notice(text),
      changed: () => this.changed.fire(),
    });
    this.wanted = { attributes: { ...DEFAULTS[endpoint.kind].port, ...settings.port }, lines: settings.lines };
    this.pane = new Pane(settings.pane, {
      waits: this.waits,
      isWire: endpoint.kind !== 'program',
      mayAnswer: () => !this.refusal('reflex', 'send') && !this.ownership.hasJustBeenLent,
      answer: (bytes) => this.sendFromPane('reflex', bytes, false),
      takesInput: () => this.takesInput(),
      send: (bytes, secret) => this.sendFromPane('person', bytes, secret),
      signal: (name) => {
        if (!this.refusal('person', 'send')) this.program?.signal(name);
        return endpoint.kind === 'program';
      },
      statusLine: () => printable(`${this.summary}, ${this.counts.received} bytes received, ${this.counts.sent} sent`),
      changed: () => this.changed.fire(),
      appetiteChanged: () => this.paceProgram(),
    });
    this.lifecycle = new Lifecycle(endpoint, this.ownership, {
      ...host,
      waits: this.waits,
      wanted: this.wanted,
      settings: () => this.settings,
      pacing: () => this.settings.pacing,
      data: (bytes, time) => this.receive(bytes, time),
      gap: (cause) => this.noteGap(cause),
      sent: (bytes, time, { secret = false }) => this.noteSent(bytes, time, secret),
      show: (traffic) => this.show(traffic),
      notice: (text) => this.pane.notice(text),
      changed: () => this.portChanged(),
      disturbed: () => void this.reportFarSideSettings(),
    });
    this.onDidChangeState = this.lifecycle.onDidChangeState;
    this.onDidChangeState((state) => {
      if (state === 'closed') void this.cleanUp();
      if (state === 'connected') this.tellSize();
      if (state === 'connected') this.ownership.reconnected();
      this.lastTypingFailure = undefined;
      this.portChanged();
    });
  }

  get name(): string {
    return this.settings.name;
  }

  get state(): SessionState {
    return this.lifecycle.state;
  }

  get canRelease(): boolean {
    return this.endpoint.kind === 'device' && (this.state === 'connected' || this.state === 'waiting');
  }

  /** It is undefined while the port is nobody's. */
  get owner(): Owner | undefined {
    return this.ownership.owner;
  }

  /** Its device is away, or released by nobody but a task. That includes the moment in which it is being opened again. */
  get isExpectedBack(): boolean {
    return this.state === 'waiting' || (this.state === 'released' && !this.ownership.awaitsResume);
  }

  /** What the port cannot do. Undefined while there is none. */
  get unable(): Inabilities | undefined {
    return this.connection?.port.unable;
  }

  get isExclusive(): boolean {
    return this.connection?.exclusive !== undefined;
  }

  get showsFrames(): boolean {
    return this.frameSource !== undefined;
  }

  get queuedBytes(): number {
    return this.connection?.queue.queuedBytes ?? 0;
  }

  get address(): string {
    return this.connection?.port.address ?? this.endpoint.label;
  }

  /** The port's settings in a few words, or else the state. */
  get condition(): string {
    const { connection } = this;
    if (!connection) return this.state;
    if (connection.port.kind === 'program') return 'running';
    return connection.port.unable.fields.ospeed ? this.state : connection.settings.summary;
  }

  /** As last read, or what the next opening is given. */
  get portAttributes(): Termios {
    return this.connection?.settings.actual ?? this.wantedAttributes;
  }

  get speed(): number {
    return this.portAttributes.ospeed;
  }

  get summary(): string {
    return `${this.address}: ${this.condition}`;
  }

  /** How the port was when it was last opened, before we changed it. */
  get found(): Termios | undefined {
    return this.lifecycle.found;
  }

  /** What the port has while no lease changes it, and what the next opening is given. */
  get wantedAttributes(): Termios {
    return withChange(this.found ?? PTY_DEFAULTS, this.wanted.attributes);
  }

  get wantedLines(): OutputLines {
    return this.wanted.lines;
  }

  /** What a profile with these port settings would give. */
  attributesWith(port: TermiosChange): Termios {
    return withChange(this.found ?? PTY_DEFAULTS, { ...DEFAULTS[this.endpoint.kind].port, ...port });
  }

  /** Opens the port, or fails with nothing left open. Nothing is delivered until the returned function is called. */
  prepare(options?: PrepareOptions): Promise<() => void> {
    return this.lifecycle.prepare(options);
  }

  /** Nothing can be done to the port but in somebody's name. */
  by(actor: Actor): Controls {
    return new Controls(actor, this.ownership, this.lifecycle, this.pane);
  }

  /** Why the owner forbids this now, if it does. The controls ask it themselves, so it is only for looking ahead. */
  refusal(actor: Actor, action: Action): Veto | undefined {
    return this.ownership.refusal(actor, action);
  }

  lend(client: Party): Promise<Loan | Veto> {
    return this.ownership.lend(client);
  }

  async status(): Promise<LineStatus> {
    return this.lifecycle.require().status();
  }

  /** Resolves when all that has been read so far has been delivered. Never fails. */
  async catchUp(): Promise<void> {
    await this.connection?.port.catchUp?.().catch(() => undefined);
  }

  async getAttributes(layer: Layer): Promise<Termios> {
    return layer === 'pane' ? this.pane.termios : this.lifecycle.require().settings.read();
  }

  /** Takes on an edited profile. Fields that it no longer names go back to how they would have been. */
  async reconfigure(settings: SessionSettings): Promise<void> {
    await this.pane.configure(settings.pane);
    await this.lifecycle.between(async () => {
      const fields = namedFields({ ...DEFAULTS[this.endpoint.kind].port, ...this.settings.port, ...settings.port });
      this.wanted.attributes = { ...this.wanted.attributes, ...pickFields(this.attributesWith(settings.port), fields) };
      this.wanted.lines = settings.lines;
      this.settings = { ...settings, name: this.name };
      await this.connection?.applyWanted(fields);
    });
    this.changed.fire();
  }

  /** Gives up the lock while reading goes on, or takes it back. Rejects if somebody else has it by then. */
  async setLocked(locked: boolean): Promise<void> {
    await this.connection?.setLocked(locked);
  }

  resize(columns: number, rows: number): void {
    this.pane.resize(columns, rows);
    this.tellSize();
  }

  /** For a feature whose part of the summary has changed. */
  announce(): void {
    this.changed.fire();
  }

  showFrames(rows: FrameRows): void {
    this.pane.output.addFrames(rows);
    this.frames.fire(rows);
  }

  warn(text: string): void {
    this.pane.notice(text);
    this.warned.fire(text);
  }

  /** Runs after the last byte, however the session ends. `close` waits for it. */
  atEnd(cleanUp: () => Promise<void>): void {
    this.cleanUps.push(cleanUp);
  }

  /** Never fails. The pane stays readable until it is disposed. */
  async close(): Promise<void> {
    await this.lifecycle.close();
    for (const wait of this.waits.all) wait.cancel();
    await this.cleanUp();
  }

  private get connection() {
    return this.lifecycle.connection;
  }

  private get program() {
    return this.connection?.port.program;
  }

  private cleanUp(): Promise<unknown> {
    this.traffic.dispose();
    const report = (error: unknown) => this.warn(errorMessage(error));
    return (this.cleaningUp ??= Promise.all(this.cleanUps.map((cleanUp) => cleanUp().catch(report))));
  }

  private receive(bytes: Uint8Array, time: number): void {
    this.connection?.exclusive?.input.add(bytes, time);
    let start = 0;
    for (const { end, remark } of (this.isExclusive || this.showsFrames ? undefined : this.remarker?.(bytes)) ?? []) {
      this.noteReceived(bytes.subarray(start, (start = end)), time);
      this.pane.output.remark(remark);
      this.remarks.fire(remark);
    }
    if (start < bytes.length) this.noteReceived(start === 0 ? bytes : bytes.subarray(start), time);
    this.paceProgram();
  }

  private noteReceived(bytes: Uint8Array, time: number): void {
    this.counts.received += bytes.length;
    this.record({ direction: 'received', bytes, time });
  }

  private noteSent(bytes: Uint8Array, time: number, secret: boolean): void {
    this.counts.sent += bytes.length;
    if (secret) this.changed.fire();
    else this.record({ direction: 'sent', bytes, time });
  }

  private record(traffic: Traffic): void {
    this.recent.add(traffic);
    if (!this.isExclusive) this.show(traffic);
    this.traffic.fire(traffic);
  }

  private show(traffic: Traffic): void {
    (this.frameSource ?? this.pane.output).add(traffic);
  }

  private noteGap(cause: string): void {
    const gap = { text: `Bytes may be missing here: ${cause}.`, time: this.recent.lastTime };
    this.pane.notice(gap.text);
    this.gaps.fire(gap);
  }

  private tellSize(): void {
    const { size } = this.pane;
    if (size) this.connection?.port.resize?.(size.columns, size.rows);
  }

  private paceProgram(): void {
    this.program?.setReading(this.pane.wantsData || this.isExclusive);
  }

  private sendFromPane(actor: Actor, bytes: Uint8Array, secret: boolean): void {
    const sending = this.by(actor).write(bytes, { secret });
    sending.catch((error: unknown) => this.typingFailed(error));
  }

  private takesInput(): boolean {
    try {
      this.lifecycle.require().ended.throwIfAborted();
      this.ownership.require('person', 'send');
      return true;
    } catch (error) {
      this.typingFailed(error);
      return false;
    }
  }

  private typingFailed(error: unknown): void {
    const message = errorMessage(error);
    if (isCancellation(error) || message === this.lastTypingFailure) return;
    this.lastTypingFailure = message;
    this.pane.notice(`${message} What you type is not sent.`);
  }

  private portChanged(): void {
    const { connection } = this;
    this.lastUnable = this.unable ?? this.lastUnable;
    const takesKeys = connection?.ended.aborted === false && !this.refusal('person', 'send');
    if (takesKeys && this.pane.dropRefusedInput()) this.lastTypingFailure = undefined;
    if (connection)
      this.pane.output.portMarksErrors = this.endpoint.kind === 'device' && connection.settings.actual.parmrk;
    this.paceProgram();
    this.changed.fire();
  }

  private async reportFarSideSettings(): Promise<void> {
    const before = this.condition;
    await this.getAttributes('port').catch(() => undefined);
    if (this.state === 'connected' && this.condition !== before)
      this.pane.notice(`The other side set ${this.condition}.`);
  }
}
