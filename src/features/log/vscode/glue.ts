import * as vscode from 'vscode';
import { field, terminalFor } from '../../../workbench/commands/arguments';
import type { Glue, Services } from '../../../workbench/feature';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { asMessage } from '../../../workbench/ui/messages';
import { ask, chosen } from '../../../workbench/ui/prompts';
import logFeature from '../feature';
import { LOG_FORMATS } from '../settings';

const FORMAT_LABELS = { raw: 'The exact bytes', text: 'Plain text with timestamps' };

async function startLog({ assembly }: SessionTerminal, given?: unknown): Promise<void> {
  await assembly.partOf(logFeature).api.startLog(given ?? (await askForLog()));
}

async function stopLog({ assembly }: SessionTerminal): Promise<void> {
  const { logging, api } = assembly.partOf(logFeature);
  const path = logging.running?.path;
  await api.stopLog();
  if (path !== undefined) void vscode.window.showInformationMessage(asMessage(`The log is in ${path}.`));
}

export default function log({ terminals }: Services): Glue {
  return {
    attach(terminal) {
      const { logging } = terminal.assembly.partOf(logFeature);
      const start = { label: 'Start log…', value: () => startLog(terminal) };
      const stop = { label: 'Stop log', value: () => stopLog(terminal) };
      return {
        context: () => ({ logging: logging.running !== undefined }),
        badges: () => (logging.running ? ['$(record) logging'] : []),
        viewChoices: () => [logging.running ? stop : start],
      };
    },
    commands: {
      startLog: (argument) =>
        typeof argument === 'string'
          ? startLog(terminalFor(terminals, undefined), argument)
          : startLog(terminalFor(terminals, argument), field(argument, 'log')),
      stopLog: (argument) => stopLog(terminalFor(terminals, argument)),
    },
  };
}

async function askForLog() {
  const format = await chosen(undefined, 'Start Log', LOG_FORMATS, FORMAT_LABELS);
  const base =
    vscode.workspace.workspaceFolders && vscode.workspace.isTrusted ? '${workspaceFolder}/logs' : '${userHome}';
  const prompt = {
    title: 'Log File',
    prompt: 'A file that exists is appended to',
    value: `${base}/\${name}-\${date}.log`,
  };
  return { format, path: await ask(prompt, String) };
}
