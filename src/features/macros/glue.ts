import * as vscode from 'vscode';
import { errorMessage } from '../../ports';
import { checked } from '../../profiles/values';
import { expect, isCancellation } from '../../session';
import { hexWithChecksum, type ChecksumSetting } from '../../text/checksums';
import { hexBytes } from '../../text/sequences';
import { secrets } from '../../text/secrets';
import { field, terminalFor, terminalForField } from '../../workbench/commands/arguments';
import type { Glue, Services } from '../../workbench/feature';
import type { Attachment } from '../../workbench/terminals/attachment';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { asLabel, asMessage, CallersFailure, showFailure } from '../../workbench/ui/messages';
import { ask, pick } from '../../workbench/ui/prompts';
import { Answers } from './answers';
import macroFields, { findMacro, interval, macro as macroSchema } from './fields';
import { keepMacro } from './keep';
import { inputsOf, Macros } from './macros';
import type { ReflexHost } from './reflex';
import { Reflexes } from './reflexes';
import { variablesOf } from './run';
import { registerMacroTasks } from './task';

function reflexHost({ session }: SessionTerminal, macros: Macros): ReflexHost {
  return {
    async run(name, signal, head) {
      try {
        await macros.run(name, { signal, head, unasked: true });
        return 'passed';
      } catch (error) {
        if (isCancellation(error) || session.state === 'closed') return 'cancelled';
        session.warn(errorMessage(error));
        return 'failed';
      }
    },
    notify: (text) => void vscode.window.showInformationMessage(asMessage(text)),
    isTrusted: () => vscode.workspace.isTrusted,
  };
}

function attach(terminal: SessionTerminal, macros: Macros): Attachment {
  const settings = () => terminal.profile.settingsOf(macroFields);
  const reflexes = new Reflexes(terminal.session, settings(), reflexHost(terminal, macros));
  const { all } = macros;
  if ([...all.keys()].some((name) => variablesOf(all, name).some(({ kind }) => kind === 'secret')))
    void secrets.recall();
  return {
    api: {
      expect: (patterns, options) => expect(terminal.session, 'script', patterns, options),
      runMacro: async (name, options) =>
        macros.run(name, { signal: options?.signal, inputs: inputsOf(options), repeat: options?.repeat }),
    },
    profileChanged() {
      macros.kept.clear();
      reflexes.change(settings());
    },
    context: () => ({ hasMacros: macros.all.size > 0, macroRunning: macros.isRunning }),
    badges: () => (macros.isRepeating ? ['$(sync) repeating'] : []),
    controls: {
      macros: {
        look: () => (macros.all.size > 0 ? { items: [...macros.all.keys()] } : undefined),
        use: ({ value }) => macros.run(value),
      },
      stopMacros: { look: () => (macros.isRunning ? {} : undefined) },
    },
  };
}

const withSum = (hex: string, checksum: ChecksumSetting) => hexBytes(hexWithChecksum(hex, checksum));

function pickMacro({ session }: SessionTerminal, { all }: Macros): Promise<string> {
  if (all.size === 0) throw new Error(`${session.name} has no "macros" in its profile.`);
  const rows = [...all].map(([name, { text, hex, checksum, file, steps = [] }]) => ({
    label: asLabel(name),
    description: asLabel(
      text ??
        (hex && checksum ? withSum(hex, checksum) : hex) ??
        file ??
        (steps.length === 1 ? '1 step' : `${steps.length} steps`),
    ),
    value: name,
  }));
  return pick('Run Macro', rows);
}

export default function macrosFeature(services: Services): Glue {
  const { terminals, profiles } = services;
  const answers = new Answers(services.secrets);
  secrets.stored = () => answers.storedSecrets();
  const attached = new WeakMap<SessionTerminal, Macros>();
  function macrosOf(terminal: SessionTerminal): Macros {
    const macros = attached.get(terminal) ?? new Macros(terminal, answers);
    attached.set(terminal, macros);
    return macros;
  }
  return {
    subscription: registerMacroTasks(services, macrosOf),
    attach: (terminal) => attach(terminal, macrosOf(terminal)),
    commands: {
      async runMacro(argument) {
        const [terminal, given] = terminalForField(terminals, argument, 'macro');
        const macros = macrosOf(terminal);
        const name = given ?? (await pickMacro(terminal, macros));
        const isCallers = given !== undefined && findMacro(macros.all, name).steps !== undefined;
        await macros.run(name, { inputs: inputsOf(argument) }).catch((error: unknown) => {
          throw isCallers && !isCancellation(error) ? new CallersFailure(error) : error;
        });
      },
      async repeatMacro(argument) {
        const [terminal, given] = terminalForField(terminals, argument, 'macro');
        const macros = macrosOf(terminal);
        const name = given ?? (await pickMacro(terminal, macros));
        const prompt = {
          title: 'Repeat Macro',
          prompt: 'Milliseconds from one run to the next',
          value: String(findMacro(macros.all, name).repeat ?? 1000),
        };
        const parse = (value: unknown) => checked(interval, value, 'Interval');
        const repeat = parse(field(argument, 'repeat') ?? (await ask(prompt, parse)));
        macros.run(name, { repeat, inputs: inputsOf(argument) }).catch(showFailure);
      },
      stopMacros: (argument) => macrosOf(terminalFor(terminals, argument)).stopAll(),
      keepMacro(argument) {
        const terminal = terminalFor(terminals, field(argument, 'terminal') ?? argument);
        const [text, hex, checksum] = ['text', 'hex', 'checksum'].map((name) => field(argument, name));
        return keepMacro(
          terminal,
          profiles,
          macrosOf(terminal),
          checked(macroSchema, text ?? { hex, ...(checksum !== undefined && { checksum }) }, 'Macro'),
        );
      },
      forgetSecret: (argument) => answers.forget(field(argument, 'all') === true),
    },
  };
}
