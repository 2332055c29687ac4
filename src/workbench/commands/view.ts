import * as vscode from 'vscode';
import type { ViewSettings } from '../../session';
import { LOG_FORMATS } from '../../session/log/settings';
import { checkEncoding, COMMON_ENCODINGS } from '../../session/view/encoding';
import { compilePattern } from '../../session/view/pattern';
import { COLORS, TIMESTAMPS, VIEWS } from '../../session/view/settings';
import { asLabel, asMessage } from '../messages';
import type { Pane } from '../pane';
import { ask, chosen, pick, pickOrType } from '../prompts';
import { field, paneFor, paneForField, type Commands, type Services } from './services';

const VIEW_LABELS = { text: 'Text', controls: 'Text with control bytes visible', hex: 'Hex dump' };
const TIMESTAMP_LABELS = {
  none: 'None',
  clock: 'Time of day',
  elapsed: 'Since the start',
  delta: 'Since the last line',
  iso: 'ISO 8601',
};
const FORMAT_LABELS = { raw: 'The exact bytes', text: 'Plain text with timestamps' };
const RELATED_COMMANDS = {
  setTimestamps: 'Timestamps…',
  setFilter: 'Filter lines…',
  setHighlights: 'Highlight text…',
  setEncoding: 'Encoding…',
};

const checkPattern = (text: string) => (compilePattern(text), text);

/** Through the API, which checks the values. */
const change = (pane: Pane, view: object) => pane.api.setView(view);

export function viewCommands({ panes }: Services): Commands {
  return {
    async setView(argument) {
      const [pane, given] = paneForField(panes, argument, 'view');
      if (given !== undefined) return change(pane, { view: given });
      const run = (id: string) => () => vscode.commands.executeCommand(`serialTty.${id}`, pane);
      const isLogging = pane.session.recorder.logSettings !== undefined;
      const action = await pick<() => Thenable<unknown>>('Change View', [
        ...VIEWS.map((view) => ({
          label: VIEW_LABELS[view],
          description: view === pane.session.pane.view.view ? 'current' : '',
          value: () => change(pane, { view }),
        })),
        ...Object.entries(RELATED_COMMANDS).map(([id, label]) => ({ label, value: run(id) })),
        isLogging ? { label: 'Stop log', value: run('stopLog') } : { label: 'Start log…', value: run('startLog') },
      ]);
      return action();
    },
    async setTimestamps(argument) {
      const [pane, given] = paneForField(panes, argument, 'timestamps');
      await change(pane, { timestamps: await chosen(given, 'Show Timestamps', TIMESTAMPS, TIMESTAMP_LABELS) });
    },
    async setEncoding(argument) {
      const [pane, given] = paneForField(panes, argument, 'encoding');
      const row = (value: string) => ({ label: value, value });
      const list = {
        title: 'Change Encoding',
        placeholder: 'Pick one, or type its name',
        rows: COMMON_ENCODINGS.map(row),
        preselected: pane.session.pane.view.encoding,
      };
      const typed = (text: string) =>
        COMMON_ENCODINGS.some((name) => name.includes(text)) ? undefined : row(checkEncoding(text));
      await change(pane, { encoding: given ?? (await pickOrType({ ...list, typed })) });
    },
    async setFilter(argument) {
      const [pane, given] = paneForField(panes, argument, 'filter');
      const prompt = {
        title: 'Filter Lines',
        prompt: 'A regular expression. Empty shows all lines again',
        value: pane.session.pane.view.filter,
      };
      const filter = given ?? (await ask(prompt, checkPattern));
      await change(pane, { filter });
      pane.session.pane.notice(filter ? `Showing only lines that match ${filter}` : 'Showing all lines.');
    },
    async setHighlights(argument) {
      const pane = paneFor(panes, argument);
      await change(pane, {
        highlights: field(argument, 'highlights') ?? (await editHighlights(pane.session.pane.view.highlights)),
      });
    },
    clear: (argument) => paneFor(panes, argument).session.pane.display.clear(),
    resetPane: (argument) => paneFor(panes, argument).session.pane.reset(),
    async openRecentOutput(argument) {
      const { recorder, pane } = paneFor(panes, argument).session;
      const document = await vscode.workspace.openTextDocument({
        content: await recorder.recentText(pane.view),
        language: 'log',
      });
      await vscode.window.showTextDocument(document);
    },
    async startLog(argument) {
      const pane = paneFor(panes, typeof argument === 'string' ? undefined : argument);
      const given = typeof argument === 'string' ? argument : field(argument, 'log');
      await pane.api.startLog((given as string | undefined) ?? (await askForLog()));
    },
    async stopLog(argument) {
      const pane = paneFor(panes, argument);
      const path = pane.session.recorder.logSettings?.path;
      await pane.api.stopLog();
      if (path !== undefined) void vscode.window.showInformationMessage(asMessage(`The log is in ${path}.`));
    },
  };
}

async function editHighlights(current: ViewSettings['highlights']): Promise<ViewSettings['highlights']> {
  const rows = current.map((rule) => ({
    label: `$(trash) ${asLabel(rule.pattern)}`,
    description: `remove this ${rule.color} highlight`,
    value: rule,
  }));
  const picked = await pickOrType<string | (typeof current)[number]>({
    title: 'Highlight Text',
    placeholder: 'A regular expression, such as error|fail',
    rows,
    typed: (text) => ({ label: asLabel(checkPattern(text)), value: text }),
  });
  if (typeof picked !== 'string') return current.filter((rule) => rule !== picked);
  return [
    ...current,
    {
      pattern: picked,
      color: await pick(
        'Highlight Colour',
        COLORS.map((value) => ({ label: value, value })),
      ),
    },
  ];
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
