import { setImmediate as nextTurn } from 'node:timers/promises';
import { errorMessage } from '../../ports';
import { checkPatterns, DEFAULT_TIMEOUT_MS, escapedBytes, Listener, pause } from '../../session';
import type { Controls, Head, Reset, TtySession } from '../../session';
import { chooseReset } from '../../profiles/reset';
import { sttyChange } from '../../profiles/schema';
import { encodeText } from '../../text/encoding';
import { hexWithChecksum } from '../../text/checksums';
import { secrets } from '../../text/secrets';
import { findMacro, stepsWithin, type Macro, type MacroBook } from './fields';
import { portIsBack } from './port-return';
import { describeStep, type Step } from './steps';
import { fillPattern, splitAtVariables, variablesIn, type Values, type Variable } from './variables';

export interface MacroOptions {
  readonly signal?: AbortSignal;
  /** Runs it again every so many milliseconds, until it is stopped. The default is the macro's own `repeat`. */
  readonly repeat?: number;
  /** Values for `${input:NAME}`, which is then not asked for. */
  readonly inputs?: Readonly<Record<string, string>>;
}

export interface Surroundings {
  readonly session: TtySession;
  readonly controls: Controls;
  readonly macros: MacroBook;
  /** The profile's. */
  readonly reset: Reset | undefined;
  readonly signal: AbortSignal;
  readonly head?: Head;
  /** The device set it off, so nothing that is still to be delivered is old. */
  readonly unasked?: boolean;
  /** Awaited before the first step. */
  readonly turn: (signal: AbortSignal) => Promise<void>;
  ask(variable: Variable, signal: AbortSignal): Promise<string>;
  onStep(description: string): void;
}

export const variablesOf = (macros: MacroBook, name: string): Variable[] =>
  stepsWithin(macros, name).flatMap(({ send = '', expect = [], fail = [] }) =>
    [send, ...expect, ...fail].flatMap(variablesIn),
  );

/** Listens from this very call. Questions come before the first step, so that no device is kept waiting for an answer. */
export async function runSteps(name: string, around: Surroundings): Promise<void> {
  const { session, macros, head } = around;
  const closed = new AbortController();
  const signal = AbortSignal.any([around.signal, closed.signal]);
  const asks = findMacro(macros, name).steps?.[0]?.expect === undefined;
  const listener = new Listener(session, { head, from: around.unasked ? 'anything' : asks ? 'now' : 'just before' });
  const closing = session.onDidChangeState(
    (state) => state === 'closed' && closed.abort(new Error(`${session.name} was closed. ${listener.lastLines()}`)),
  );
  try {
    const answers = new Map<string, string>();
    const keyOf = ({ kind, name }: Variable) => `${kind}:${name}`;
    for (const variable of variablesOf(macros, name)) {
      const answer = answers.get(keyOf(variable)) ?? (await around.ask(variable, signal));
      if (variable.kind === 'secret') secrets.add(answer);
      answers.set(keyOf(variable), answer);
    }
    await around.turn(signal);
    // What came while the macro waited to begin, such as the prompt of another's login, is no answer to what it sends.
    if (!around.unasked) listener.markStale();
    await new Run({ ...around, signal }, listener, (variable) => answers.get(keyOf(variable)) ?? '').macro(name);
    around.signal.throwIfAborted();
  } finally {
    closing.dispose();
    listener.dispose();
  }
}

class StepFailure extends Error {}

class Run {
  constructor(
    private readonly around: Surroundings,
    private readonly listener: Listener,
    private readonly values: Values,
  ) {}

  async macro(name: string, within = ''): Promise<void> {
    const macro = findMacro(this.around.macros, name);
    if (!macro.steps) return this.plain(macro);
    for (const [index, step] of macro.steps.entries()) {
      const place = `${within}"${name}", step ${index + 1} of ${macro.steps.length}`;
      this.around.onStep(`${place}: ${describeStep(step)}`);
      try {
        // Macros within macros can be millions of steps that never wait.
        await nextTurn();
        this.around.signal.throwIfAborted();
        await (step.macro === undefined ? this.step(step) : this.macro(step.macro, `${place}, in `));
      } catch (error) {
        if (error instanceof StepFailure || (error instanceof Error && error.name === 'AbortError')) throw error;
        throw new StepFailure(`Macro ${place} (${describeStep(step)}) failed. ${errorMessage(error)}`, {
          cause: error,
        });
      }
    }
  }

  /** A macro without steps has no variables. */
  private async plain({ text, ...others }: Macro): Promise<void> {
    if (text === undefined) return this.step(others);
    const { session, controls, signal } = this.around;
    await this.prepareToAct();
    await controls.write(escapedBytes(session, text), { signal });
  }

  private async step(step: Step): Promise<void> {
    const { around } = this;
    const { session, controls, signal } = around;
    if (step.expect) return this.expect(step.expect, step);
    if (step.wait !== undefined) return pause(step.wait, signal);
    if (step.layer !== 'pane') await this.prepareToAct();
    if (step.send !== undefined) await this.send(step.send);
    else if (step.hex !== undefined) await controls.write(hexWithChecksum(step.hex, step.checksum), { signal });
    else if (step.file !== undefined) await controls.sendFile(step.file, { signal });
    else if (step.break !== undefined) await controls.sendBreak(step.break, { signal });
    else if (step.lines) await controls.setLines(step.lines, { signal });
    else if (step.reset)
      await controls.resetBoard(chooseReset(step.reset === true ? undefined : step.reset, around.reset, session.name), {
        signal,
      });
    else if (step.stty !== undefined) {
      const change = sttyChange(step.stty);
      const { refusals, warnings } = await controls.setAttributes(step.layer ?? 'port', change, {
        when: 'TCSADRAIN',
        signal,
      });
      if (refusals.length > 0) throw new Error(warnings.join(' '));
    }
  }

  private async prepareToAct(): Promise<void> {
    await portIsBack(this.around.session, this.around.signal);
    this.listener.dropStale();
  }

  private async send(text: string): Promise<void> {
    const { session, controls, signal } = this.around;
    const parts = splitAtVariables(text);
    const bytes = parts.map((part) => (typeof part === 'string' ? escapedBytes(session, part) : this.bytesOf(part)));
    const secret = parts.some((part) => typeof part !== 'string' && part.kind === 'secret');
    await controls.write(Buffer.concat(bytes), { signal, secret });
  }

  private bytesOf(variable: Variable): Buffer {
    const { encoding } = this.around.session;
    try {
      return encodeText(this.values(variable), encoding);
    } catch (error) {
      // The usual message names the character.
      throw variable.kind === 'secret' ? new Error(`The encoding ${encoding} lacks a character of the secret.`) : error;
    }
  }

  private async expect(wanted: readonly string[], { fail = [], timeout = DEFAULT_TIMEOUT_MS }: Step): Promise<void> {
    const { listener, around } = this;
    const patterns = checkPatterns([...fail, ...wanted].map((source) => fillPattern(source, this.values)));
    const found = await listener.expect(patterns, timeout, around.signal, fail.length);
    const failure = fail[found.index];
    if (failure !== undefined) throw new Error(`"${failure}" came instead. ${listener.linesUpTo(found)}`);
  }
}
