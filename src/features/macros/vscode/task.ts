import * as vscode from 'vscode';
import type { Assembly } from '../../../engine';
import { errorMessage } from '../../../ports';
import { Cancelled } from '../../../session';
import { printable } from '../../../text/printable';
import { terminalFor, textField } from '../../../workbench/commands/arguments';
import type { Services } from '../../../workbench/feature';
import macrosFeature from '../feature';
import { inputsOf } from '../macros';

const TYPE = 'serialTty';

/** A task that runs a macro, and ends with status 1 if that fails. */
export function registerMacroTasks(services: Services): vscode.Disposable {
  return vscode.tasks.registerTaskProvider(TYPE, {
    provideTasks: () => [],
    resolveTask({ definition, scope = vscode.TaskScope.Workspace, name }) {
      const execution = new vscode.CustomExecution((resolved) => Promise.resolve(taskTerminal(services, resolved)));
      return new vscode.Task(definition, scope, name, TYPE, execution, []);
    },
  });
}

async function sessionFor({ terminals, engine }: Services, definition: unknown): Promise<Assembly> {
  const profile = textField(definition, 'profile');
  if (profile === undefined) return terminalFor(terminals, definition).assembly;
  return engine.live.find(({ origin }) => origin.id === profile) ?? engine.open('script', profile, { unasked: true });
}

function taskTerminal(services: Services, definition: unknown): vscode.Pseudoterminal {
  const [output, exit] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()];
  const killed = new AbortController();
  const print = (text: string) => output.fire(`${printable(text)}\r\n`);

  async function run(): Promise<void> {
    const name = textField(definition, 'macro');
    if (name === undefined) throw new Error('The task needs a "macro".');
    const { macros } = (await sessionFor(services, definition)).partOf(macrosFeature);
    await macros.run(name, { signal: killed.signal, inputs: inputsOf(definition), onStep: print, takesItsTurn: true });
    print(`The macro "${name}" has passed.`);
  }

  return {
    onDidWrite: output.event,
    onDidClose: exit.event,
    open: () =>
      void run().then(
        () => exit.fire(0),
        (error: unknown) => {
          print(errorMessage(error));
          exit.fire(1);
        },
      ),
    handleInput: (keys) => keys.includes('\x03') && killed.abort(new Cancelled('Cancelled.')),
    close: () => killed.abort(new Cancelled('Cancelled.')),
  };
}
