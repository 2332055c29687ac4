import { errorMessage, wallTime, wireMilliseconds, type Endpoint, type Inabilities, type OutputLines } from '../ports';
import { namedFields, pickFields, PTY_DEFAULTS, withChange } from '../termios';
import type { Layer, Termios, TermiosChange } from '../termios';
import { LiveReading } from '../record/live-reading';
import { SessionRecord } from '../record/record';
import { printable } from '../text/printable';
import type { Wanted } from './line/port-settings';
import { Emitter, type Subscribe } from '../base/emitter';
import { isCancellation } from '../base/timing';
import { Controls } from './controls';
import type { Advice, SessionHost } from './host';
import type { Connection, LineStatus } from './line/connection';
import type { Loan } from './line/loan';
import type { Manner } from './line/send-queue';
import type { Action, Actor, Owner, Party, Veto } from './owner';
import { Ownership } from './ownership';
import { Pane } from '../pane/pane';
import { DEFAULTS, type SessionSettings } from './settings';
import { Lifecycle, type PrepareOptions } from './states/lifecycle';
import type { SessionState } from './states/states';
import { Waits } from '../base/waits';

/** A pane and the port behind it. This is all that the workbench and the features see of either. */
export class TtySession {
  readonly startedAt = wallTime();
  readonly waits = new Waits();
  readonly pane: Pane;
  readonly advice: Advice;
  readonly counts = { received: 0, sent: 0 };
  readonly record = new SessionRecord();
  readonly reading = new LiveReading(this.record, () => this.catchUp());
  /** What the port could not do when it was last open. */
  lastUnable: Inabilities | undefined;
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
  private recordedSummary: string | undefined;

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
      notice: (text) => this.notice(text),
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
      encoding: () => this.encoding,
      appetiteChanged: () => this.paceProgram(),
    });
    this.reading.onItem((item) => this.pane.output.read(item));
    this.lifecycle = new Lifecycle(endpoint, this.ownership, {
      ...host,
      waits: this.waits,
      wanted: this.wanted,
      settings: () => this.settings,
      pacing: () => this.settings.pacing,
      data: (bytes, time) => this.receive(bytes, time),
      record: this.record,
      sent: (bytes, time, manner) => this.noteSent(bytes, time, manner),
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

  /** A lease is taking what is received, in place of the console. */
  get isExclusive(): boolean {
    return this.connection?.exclusive !== undefined;
  }

  /** It is that of the device's text, both ways. */
  get encoding(): string {
    return this.record.conditions.encoding;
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

  notice(text: string): void {
    this.record.addNote(text);
  }

  warn(text: string): void {
    this.notice(text);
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
    const report = (error: unknown) => this.warn(errorMessage(error));
    return (this.cleaningUp ??= Promise.all(this.cleanUps.map((cleanUp) => cleanUp().catch(report))));
  }

  private receive(bytes: Uint8Array, time: number): void {
    this.counts.received += bytes.length;
    this.connection?.exclusive?.input.add(bytes, time);
    const whose = this.isExclusive ? 'transfer' : this.ownership.isLent ? 'client' : 'console';
    this.record.addData({ direction: 'received', bytes, whose, sender: undefined, isHandedBack: false }, time);
    this.paceProgram();
  }

  private noteSent(bytes: Uint8Array, time: number, { sender, secret }: Manner): void {
    this.counts.sent += bytes.length;
    if (secret) return this.changed.fire();
    const whose = this.isExclusive ? 'transfer' : sender === 'client' ? 'client' : 'console';
    this.record.addData({ direction: 'sent', bytes, whose, sender, isHandedBack: false }, time);
  }

  private recordPortSettings({ port, settings }: Connection): void {
    this.record.changeConditions({
      characterMs: wireMilliseconds(1, settings.actual),
      // A board with its own USB takes no notice of the speed.
      isRealWire: port.unable.lines === undefined && !/ttyACM|usbmodem/.test(port.address),
      marksErrors: this.endpoint.kind === 'device' && settings.actual.parmrk,
    });
    if (settings.summary === this.recordedSummary) return;
    this.recordedSummary = settings.summary;
    this.record.addChange({ port: settings.summary });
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
    this.notice(`${message} What you type is not sent.`);
  }

  private portChanged(): void {
    const { connection } = this;
    this.lastUnable = this.unable ?? this.lastUnable;
    const takesKeys = connection?.ended.aborted === false && !this.refusal('person', 'send');
    if (takesKeys && this.pane.dropRefusedInput()) this.lastTypingFailure = undefined;
    if (connection) this.recordPortSettings(connection);
    this.paceProgram();
    this.changed.fire();
  }

  private async reportFarSideSettings(): Promise<void> {
    const before = this.condition;
    await this.getAttributes('port').catch(() => undefined);
    if (this.state === 'connected' && this.condition !== before) this.notice(`The other side set ${this.condition}.`);
  }
}
