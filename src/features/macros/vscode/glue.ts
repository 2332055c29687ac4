import * as vscode from 'vscode';
import { checked } from '../../../profiles/values';
import { isCancellation } from '../../../session';
import { hexWithChecksum, type ChecksumSetting } from '../../../text/checksums';
import { hexBytes } from '../../../text/sequences';
import { field, terminalFor, terminalForField } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import type { Attachment } from '../../../workbench/terminals/attachment';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asLabel, CallersFailure, showFailure } from '../../../workbench/ui/messages';
import { ask, pick } from '../../../workbench/ui/prompts';
import { Answers } from '../answers';
import macrosFeature from '../feature';
import { findMacro, interval, macro as macroSchema } from '../fields';
import { keepMacro } from './keep';
import { inputsOf, type Macros } from '../macros';
import { registerMacroTasks } from './task';

const macrosOf = ({ assembly }: SessionTerminal) => assembly.partOf(macrosFeature).macros;

function attach(terminal: SessionTerminal, { profiles }: Services): Attachment {
  const macros = macrosOf(terminal);
  return {
    keepMessage: (message) =>
      keepMacro(terminal, profiles, macros, checked(macroSchema, message.text ?? message, 'Macro')),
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

async function forgetSecret(answers: Answers, all: boolean): Promise<void> {
  const stored = await answers.stored();
  if (stored.length === 0) return void vscode.window.showInformationMessage('No secret is stored.');
  const rows = stored.map((one) => ({ label: asLabel(one.name), description: asLabel(one.profile), value: [one] }));
  await answers.forget(all ? stored : await pick('Forget Secret', [...rows, { label: 'All of them', value: stored }]));
}

export default function macros(services: Services): Glue {
  const { terminals, profiles, engine } = services;
  const answers = engine.single(Answers);
  return {
    subscription: registerMacroTasks(services),
    attach: (terminal) => attach(terminal, services),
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
      forgetSecret: (argument) => forgetSecret(answers, field(argument, 'all') === true),
    },
  };
}
