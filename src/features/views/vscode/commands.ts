import * as vscode from 'vscode';
import { checkEncoding, COMMON_ENCODINGS } from '../../../text/encoding';
import { compilePattern } from '../../../text/pattern';
import { TIMESTAMPS } from '../../../text/stamps';
import views from '../feature';
import { recentText } from '../recent-text';
import { COLORS, VIEWS, type ViewSettings } from '../settings';
import { asLabel } from '../../../workbench/ui/messages';
import type { SessionTerminal } from '../../../workbench/terminals/session-terminal';
import { ask, chosen, pick, pickOrType } from '../../../workbench/ui/prompts';
import { field, terminalFor, terminalForField } from '../../../workbench/commands/arguments';
import type { Commands, Services } from '../../../workbench/feature';

const VIEW_LABELS = { text: 'Text', controls: 'Text with control bytes visible', hex: 'Hex dump', frames: 'Frames' };
const TIMESTAMP_LABELS = {
  none: 'None',
  clock: 'Time of day',
  elapsed: 'Since the start',
  delta: 'Since the last line',
  iso: 'ISO 8601',
};
const RELATED_COMMANDS = {
  setTimestamps: 'Timestamps…',
  setFilter: 'Filter lines…',
  setHighlights: 'Highlight text…',
  setEncoding: 'Encoding…',
  setFraming: 'Framing…',
};

export const checkPattern = (text: string) => {
  compilePattern(text);
  return text;
};

export const viewOf = ({ assembly }: SessionTerminal) => assembly.partOf(views).view;

/** It goes through the API, which checks the values. */
const change = ({ assembly }: SessionTerminal, view: object) => assembly.partOf(views).api.setView(view);

export async function setFilter(terminal: SessionTerminal, filter: string): Promise<void> {
  await change(terminal, { filter });
  terminal.session.notice(filter ? `Showing only lines that match ${filter}` : 'Showing all lines.');
}

export function viewCommands({ terminals }: Services): Commands {
  return {
    async setView(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'view');
      if (given !== undefined) return change(terminal, { view: given });
      const run = (id: string) => () => vscode.commands.executeCommand(`serialTty.${id}`, terminal);
      const action = await pick<() => unknown>('Change View', [
        ...VIEWS.map((view) => ({
          label: VIEW_LABELS[view],
          description: view === viewOf(terminal).settings.view ? 'current' : '',
          value: () => change(terminal, { view }),
        })),
        ...Object.entries(RELATED_COMMANDS).map(([id, label]) => ({ label, value: run(id) })),
        ...terminal.attachments.flatMap((attachment) => attachment.viewChoices?.() ?? []),
      ]);
      return action();
    },
    async setTimestamps(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'timestamps');
      await change(terminal, { timestamps: await chosen(given, 'Show Timestamps', TIMESTAMPS, TIMESTAMP_LABELS) });
    },
    async setEncoding(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'encoding');
      const row = (value: string) => ({ label: value, value });
      const list = {
        title: 'Change Encoding',
        placeholder: 'Pick one, or type its name',
        rows: COMMON_ENCODINGS.map(row),
        preselected: viewOf(terminal).settings.encoding,
      };
      const typed = (text: string) =>
        COMMON_ENCODINGS.some((name) => name.includes(text)) ? undefined : row(checkEncoding(text));
      await change(terminal, { encoding: given ?? (await pickOrType({ ...list, typed })) });
    },
    async setFilter(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'filter');
      const prompt = {
        title: 'Filter Lines',
        prompt: 'A regular expression. Empty shows all lines again',
        value: viewOf(terminal).settings.filter,
      };
      await setFilter(terminal, given ?? (await ask(prompt, checkPattern)));
    },
    async setHighlights(argument) {
      const terminal = terminalFor(terminals, argument);
      await change(terminal, {
        highlights: field(argument, 'highlights') ?? (await editHighlights(viewOf(terminal).settings.highlights)),
      });
    },
    clear: (argument) => terminalFor(terminals, argument).session.pane.output.clear(),
    resetPane: (argument) => terminalFor(terminals, argument).session.pane.reset(),
    async openRecentOutput(argument) {
      const terminal = terminalFor(terminals, argument);
      const document = await vscode.workspace.openTextDocument({
        content: await recentText(terminal.session, viewOf(terminal).settings),
        language: 'log',
      });
      await vscode.window.showTextDocument(document);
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
