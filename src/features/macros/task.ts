import * as vscode from 'vscode';
import { errorMessage } from '../../ports';
import { Cancelled } from '../../session';
import { printable } from '../../text/printable';
import { terminalFor, textField } from '../../workbench/commands/arguments';
import type { Services } from '../../workbench/feature';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { inputsOf, type Macros } from './macros';

const TYPE = 'serialTty';

type MacrosOf = (terminal: SessionTerminal) => Macros;

/** A task that runs a macro, and ends with status 1 if that fails. */
export function registerMacroTasks(services: Services, macrosOf: MacrosOf): vscode.Disposable {
  return vscode.tasks.registerTaskProvider(TYPE, {
    provideTasks: () => [],
    resolveTask({ definition, scope = vscode.TaskScope.Workspace, name }) {
      const execution = new vscode.CustomExecution((resolved) =>
        Promise.resolve(taskTerminal(services, macrosOf, resolved)),
      );
      return new vscode.Task(definition, scope, name, TYPE, execution, []);
    },
  });
}

async function sessionFor({ terminals, opener }: Services, definition: unknown): Promise<SessionTerminal> {
  const profile = textField(definition, 'profile');
  if (profile === undefined) return terminalFor(terminals, definition);
  return (
    terminals.live.find(({ origin }) => origin.id === profile) ??
    opener.open(profile, { actor: 'script', unasked: true })
  );
}

function taskTerminal(services: Services, macrosOf: MacrosOf, definition: unknown): vscode.Pseudoterminal {
  const [output, exit] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()];
  const killed = new AbortController();
  const print = (text: string) => output.fire(`${printable(text)}\r\n`);

  async function run(): Promise<void> {
    const name = textField(definition, 'macro');
    if (name === undefined) throw new Error('The task needs a "macro".');
    const macros = macrosOf(await sessionFor(services, definition));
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
