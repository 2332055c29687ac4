import { isDeepStrictEqual } from 'node:util';
import { endsLines, textToSearch, type Item } from '../../record';
import type { TtySession } from '../../session';
import { stepsWithin, type MacroBook, type Trigger } from './fields';
import { RateLimit, Reflex, type ReflexHost } from './reflex';
import { TriggerLines } from './trigger-lines';

export interface ReflexSettings {
  readonly macros: MacroBook;
  readonly onConnect: string | undefined;
  readonly triggers: readonly Trigger[];
}

/** What a session does unasked: its `onConnect` and its triggers. */
export class Reflexes {
  private reflexes: Reflex[] = [];
  private lines: TriggerLines | undefined;
  private readonly greetings = new RateLimit();
  private greeting: AbortController | undefined;

  constructor(
    private readonly session: TtySession,
    private settings: ReflexSettings,
    private readonly host: ReflexHost,
  ) {
    this.arm();
    session.reading.onItem((item) => this.read(item));
    session.onDidChangeState((state) => {
      if (state === 'connected') this.greet();
      else for (const reflex of this.reflexes) reflex.dropWaitingRuns();
    });
  }

  /** For an edited profile. Triggers that were turned off can act again, but not one that has had its `once`. */
  change(settings: ReflexSettings): void {
    for (const reflex of this.reflexes) reflex.stop();
    this.settings = settings;
    this.arm();
  }

  private arm(): void {
    const { session, host } = this;
    const acted = this.reflexes.filter(({ hasActed }) => hasActed);
    this.reflexes = this.settings.triggers.map((trigger) => new Reflex(trigger, session, host));
    for (const reflex of this.reflexes)
      reflex.hasActed = acted.some(({ trigger }) => isDeepStrictEqual(trigger, reflex.trigger));
    this.lines = undefined;
  }

  private read(item: Item): void {
    const passage = textToSearch(item);
    if (!passage && endsLines(item)) this.lines = undefined;
    if (!passage || this.reflexes.length === 0) return;
    // What a board says to a flasher is no reason to act.
    if (passage.whose === 'client' || !this.host.isTrusted()) return void (this.lines = undefined);
    this.lines ??= new TriggerLines(this.settings.triggers.map(({ pattern }) => pattern));
    const { returnIsNewline, output } = this.session.pane;
    for (const hit of this.lines.add(passage, output.columns, returnIsNewline))
      this.reflexes[hit.index]?.act(hit, passage.time);
  }

  private greet(): void {
    const { macros, onConnect: name } = this.settings;
    if (name === undefined || this.session.refusal('reflex', 'send') || !this.host.isTrusted()) return;
    // A reset takes a board with its own USB away for a moment, and the macro is waiting for just that.
    if (this.greeting && stepsWithin(macros, name).some(({ reset, lines }) => reset ?? lines)) return;
    this.greeting?.abort();
    if (!this.greetings.allows(Date.now()))
      return this.session.warn(
        `${this.session.name} keeps reconnecting, so the macro "${name}" was not run this time.`,
      );
    const greeting = new AbortController();
    this.greeting = greeting;
    void this.host.run(name, greeting.signal).then(() => this.greeting === greeting && (this.greeting = undefined));
  }
}
