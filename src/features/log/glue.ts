import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { field, pathFrom, terminalFor } from '../../workbench/commands/arguments';
import type { Glue, Services } from '../../workbench/feature';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { asMessage } from '../../workbench/ui/messages';
import { ask, chosen } from '../../workbench/ui/prompts';
import logFields, { checkLog } from './fields';
import { LOG_PATH_OPTIONS, withDates } from './log-name';
import { Logging } from './logging';
import { LOG_FORMATS, type LogSettings } from './settings';

const FORMAT_LABELS = { raw: 'The exact bytes', text: 'Plain text with timestamps' };

export default function log({ terminals }: Services): Glue {
  const loggings = new WeakMap<SessionTerminal, Logging>();
  return {
    async attach(terminal, remembered) {
      const logging = new Logging(terminal.session);
      loggings.set(terminal, logging);
      const ofProfile = () => terminal.profile.settingsOf(logFields);
      // Stored by released versions: null if the profile's log was stopped.
      const stored = remembered.log as LogSettings | null | undefined;
      await logging.want(stored === undefined ? ofProfile() : (stored ?? undefined));
      return {
        api: {
          async startLog(given) {
            const settings = checkLog(given);
            const path = await pathFrom(withDates(settings.path), terminal, LOG_PATH_OPTIONS);
            await logging.set({ ...settings, path });
            terminal.session.notice(`Logging to ${logging.running?.path ?? path}.`);
          },
          stopLog: () => logging.set(undefined),
        },
        async profileChanged(before) {
          if (!isDeepStrictEqual(before.settingsOf(logFields), ofProfile())) await logging.want(ofProfile());
        },
        remember: () => (isDeepStrictEqual(logging.wanted, ofProfile()) ? {} : { log: logging.wanted ?? null }),
        context: () => ({ logging: logging.running !== undefined }),
        badges: () => (logging.running ? ['$(record) logging'] : []),
      };
    },
    commands: {
      async startLog(argument) {
        const { api } = terminalFor(terminals, typeof argument === 'string' ? undefined : argument);
        const given = typeof argument === 'string' ? argument : field(argument, 'log');
        await api.startLog((given as string | undefined) ?? (await askForLog()));
      },
      async stopLog(argument) {
        const terminal = terminalFor(terminals, argument);
        const path = loggings.get(terminal)?.running?.path;
        await terminal.api.stopLog();
        if (path !== undefined) void vscode.window.showInformationMessage(asMessage(`The log is in ${path}.`));
      },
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
