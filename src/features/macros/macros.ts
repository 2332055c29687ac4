import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  Cancelled,
  escapedBytes,
  field,
  unlessAborted,
  withAdvice,
  withAnySignal,
  type Controls,
  type Head,
} from '../../session';
import { checked } from '../../profiles/values';
import { hexWithChecksum } from '../../text/checksums';
import type { Assembly } from '../../engine';
import type { Answers } from './answers';
import macroFields, { findMacro, interval, type Macro, type MacroBook } from './fields';
import { portIsBack, transferIsOver } from './port-return';
import { repeat } from './repeat';
import { runSteps, variablesOf, type MacroOptions } from './run';

/** A trigger on a heartbeat always has a further run waiting, and must not keep a task from its turn. */
const MOST_ROUNDS_WAITED = 4;

interface RunOptions extends MacroOptions {
  readonly onStep?: (description: string) => void;
  /** For a trigger or `onConnect`, which see to it themselves that they do not pile up. */
  readonly unasked?: boolean;
  readonly head?: Head;
  /** For a poll, whose notification would come and go for ever. */
  readonly isQuiet?: boolean;
  /** For a task: it lets the port come back, and what runs unasked end, such as a login. */
  readonly takesItsTurn?: boolean;
}

type StoppableRun = RunOptions & { readonly signal: AbortSignal };

export function inputsOf(argument: unknown): MacroOptions['inputs'] {
  const inputs = field(argument, 'inputs') ?? {};
  if (typeof inputs === 'object' && Object.values(inputs).every((value) => typeof value === 'string'))
    return inputs as Record<string, string>;
  throw new Error('"inputs" must be an object of texts, such as { "user": "root" }.');
}

/** One session's macros: its profile's, and those kept since that was applied. */
export class Macros {
  readonly kept = new Map<string, Macro>();
  private readonly unaskedRuns = new Set<Promise<unknown>>();
  private readonly repeating = new Map<string, AbortController>();
  private readonly running = new Map<AbortController, string>();
  private readonly writing = new Map<AbortController, string>();

  constructor(
    private readonly assembly: Assembly,
    private readonly answers: Answers,
  ) {}

  get all(): MacroBook {
    return new Map([...this.assembly.profile.settingsOf(macroFields).macros, ...this.kept]);
  }

  get isRunning(): boolean {
    return this.running.size > 0 || this.isRepeating;
  }

  get isRepeating(): boolean {
    return this.repeating.size > 0;
  }

  async run(name: string, options: RunOptions = {}): Promise<void> {
    const every = checked(interval.optional(), options.repeat, 'Interval') ?? findMacro(this.all, name).repeat;
    return every === undefined ? this.runOnce(name, options) : this.repeat(name, every, options);
  }

  private async repeat(name: string, every: number, options: RunOptions): Promise<void> {
    const { assembly } = this;
    const { session } = assembly;
    if (session.state === 'closed') throw new Error(`${session.name} is closed.`);
    const earlier = this.repeating.get(name);
    earlier?.abort(cancelled(name));
    const stopping = new AbortController();
    const signal = AbortSignal.any([stopping.signal, ...(options.signal ? [options.signal] : [])]);
    this.repeating.set(name, stopping);
    session.announce();
    try {
      const inputs = { ...options.inputs };
      for (const variable of variablesOf(this.all, name)) {
        const isInput = variable.kind === 'input';
        if (isInput && Object.hasOwn(inputs, variable.name)) continue;
        const answer = await this.answers.get(assembly, variable, signal);
        if (isInput) inputs[variable.name] = answer;
      }
      if (options.takesItsTurn) await this.turn(signal, (what) => options.onStep?.(`"${name}" ${what}`));
      options.onStep?.(`"${name}" runs every ${every} ms.`);
      // An edit of the profile can take it away.
      const edits = session.onDidChange(() => this.all.has(name) || stopping.abort(cancelled(name)));
      signal.addEventListener('abort', () => edits.dispose());
      await repeat(session, every, signal, (running) =>
        this.runOnce(name, { inputs, signal: running, unasked: true, isQuiet: true }),
      );
    } finally {
      stopping.abort();
      if (this.repeating.get(name) === stopping) this.repeating.delete(name);
      session.announce();
    }
  }

  private async runOnce(name: string, options: RunOptions): Promise<void> {
    const { session } = this.assembly;
    const macro = findMacro(this.all, name);
    const hasSteps = macro.steps !== undefined || options.takesItsTurn === true;
    if (session.state === 'closed') throw new Error(`${session.name} is closed.`);
    if (hasSteps && !options.unasked && [...this.running.values()].includes(name))
      throw new Error(withAdvice(`The macro "${name}" is running already.`, session.advice.stopMacros));
    const stopping = new AbortController();
    const stops = [stopping.signal, options.signal, this.controlsFor(options).interruption];
    const perform = (signal: AbortSignal) => {
      signal.throwIfAborted();
      const run = { ...options, signal };
      if (!hasSteps) return this.sendPlain(macro, run);
      return this.follow(
        this.runSteps(name, run, () => stopping.abort(cancelled(name))),
        options,
      );
    };
    // Plain text is over at once, and would only make the button to stop it flicker.
    const runs = hasSteps || macro.file !== undefined ? this.running : this.writing;
    runs.set(stopping, name);
    if (runs === this.running) session.announce();
    try {
      await withAnySignal(stops, perform);
    } finally {
      runs.delete(stopping);
      if (runs === this.running) session.announce();
    }
  }

  private async sendPlain({ text = '', hex, checksum, file }: Macro, options: StoppableRun): Promise<void> {
    const { session } = this.assembly;
    const { signal } = options;
    const controls = this.controlsFor(options);
    if (this.followsTransfer(options)) await transferIsOver(session, signal);
    if (file === undefined)
      return controls.write(hex === undefined ? escapedBytes(session, text) : hexWithChecksum(hex, checksum), {
        signal,
      });
    if (options.isQuiet) return controls.sendFile(file, { signal });
    await this.assembly.commons.host.withProgress(`Sending ${basename(file)} to ${session.name}`, (tracking) =>
      controls.sendFile(file, { ...tracking, signal: AbortSignal.any([tracking.signal, signal]) }),
    );
  }

  private followsTransfer({ unasked }: RunOptions): boolean {
    return unasked === true && this.assembly.session.owner?.kind === 'transfer';
  }

  private controlsFor({ unasked }: RunOptions): Controls {
    return this.assembly.session.by(unasked ? 'reflex' : 'script');
  }

  stopAll(): void {
    for (const [name, stopping] of this.repeating) stopping.abort(cancelled(name));
    for (const [stopping, name] of [...this.running, ...this.writing]) stopping.abort(cancelled(name));
  }

  private follow(run: Promise<void>, { unasked }: RunOptions): Promise<void> {
    const ended: Promise<unknown> = run.catch(() => undefined).then(() => this.unaskedRuns.delete(ended));
    if (unasked) this.unaskedRuns.add(ended);
    return run;
  }

  private async turn(signal: AbortSignal, tell: (description: string) => void): Promise<void> {
    await portIsBack(this.assembly.session, signal);
    if (this.unaskedRuns.size > 0) tell('waits for the macro of onConnect or a trigger');
    // One can set off the next, and a trigger's further runs begin a moment after the one before.
    for (let round = 0; round < MOST_ROUNDS_WAITED && this.unaskedRuns.size > 0; round++)
      await unlessAborted(
        Promise.all(this.unaskedRuns).then(() => nextTurn()),
        signal,
      );
  }

  private async runSteps(name: string, options: StoppableRun, cancel: () => void): Promise<void> {
    const { signal, inputs = {}, onStep, unasked, head, takesItsTurn } = options;
    const { assembly } = this;
    const { session, profile } = assembly;
    const display = options.isQuiet ? undefined : assembly.commons.host.showSteps(session.name, cancel);
    const tell = (description: string) => {
      display?.show(description);
      onStep?.(description);
    };
    try {
      await runSteps(name, {
        session,
        macros: this.all,
        head,
        unasked,
        turn: async (waiting) => {
          if (this.followsTransfer(options)) await transferIsOver(session, waiting);
          if (takesItsTurn) await this.turn(waiting, (what) => tell(`"${name}" ${what}`));
        },
        signal,
        controls: this.controlsFor(options),
        reset: profile.reset,
        ask: async (variable, asking) =>
          (variable.kind === 'input' && Object.hasOwn(inputs, variable.name) ? inputs[variable.name] : undefined) ??
          this.answers.get(assembly, variable, asking),
        onStep: tell,
      });
    } finally {
      display?.dispose();
    }
  }
}

const cancelled = (name: string) => new Cancelled(`The macro "${name}" was cancelled.`);
