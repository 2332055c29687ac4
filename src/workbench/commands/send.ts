import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Macro } from '../../profiles';
import type { Session } from '../../session';
import { parseEscapes, parseHex } from '../../session/send/escapes';
import { CONTROL_NAMES } from '../../session/view/controls';
import { encodeText } from '../../session/view/encoding';
import { hexByte } from '../../session/view/sequences';
import { characterName } from '../../termios';
import { asLabel } from '../messages';
import type { Pane } from '../pane';
import { loadProfiles } from '../late';
import { withProgress } from '../progress';
import { answered, pick, pickOrType } from '../prompts';
import { paneFor, paneForField, pathFrom, textField, type Commands, type Services } from './services';

const MOST_HISTORY = 50;
const PREVIEW_BYTES = 24;

const encoderOf =
  ({ pane }: Session) =>
  (text: string) =>
    encodeText(text, pane.view.encoding);

function preview(bytes: Uint8Array): string {
  const shown = Array.from(bytes.subarray(0, PREVIEW_BYTES), hexByte).join(' ');
  return `${bytes.length} ${bytes.length === 1 ? 'byte' : 'bytes'}: ${shown}${bytes.length > PREVIEW_BYTES ? ' …' : ''}`;
}

/** Plain text gets the session's line ending, if it has one. Text with an escape in it is exactly what was wanted. */
function bytesOfText(session: Session, text: string): Uint8Array {
  const bytes = parseEscapes(text, encoderOf(session));
  return session.pane.lineEnding && !text.includes('\\') ? Buffer.concat([bytes, session.pane.enter]) : bytes;
}

/** `c`, `^C`, `ctrl+c` or `ETX`. */
function parseControl(text: string): number {
  const name = text.trim().toUpperCase();
  const key = /^(?:\^|CTRL[+-])?([?@-_])$/.exec(name)?.[1] ?? (name === 'DEL' ? '?' : undefined);
  const code = key ? key.charCodeAt(0) ^ 0x40 : CONTROL_NAMES.indexOf(name);
  if (code < 0) throw new Error(`"${text}" is not a control character. Use a form such as ^C or ESC.`);
  return code;
}

function sendFile(pane: Pane, path: string): Promise<void> {
  return withProgress(`Sending ${basename(path)} to ${pane.session.name}`, (tracking) =>
    pane.api.sendFile(path, tracking),
  );
}

function runMacro(pane: Pane, { text = '', hex, file }: Macro): Promise<void> {
  if (file !== undefined) return sendFile(pane, file);
  return pane.session.write(hex === undefined ? parseEscapes(text, encoderOf(pane.session)) : parseHex(hex));
}

export function sendCommands({ panes }: Services): Commands {
  // In memory only: what people send includes passwords.
  const histories = { text: [] as string[], hex: [] as string[] };

  async function sendTyped(
    kind: keyof typeof histories,
    argument: unknown,
    title: string,
    placeholder: string,
  ): Promise<void> {
    const [{ session }, given] = paneForField(panes, argument, kind);
    const parse = (text: string) => (kind === 'hex' ? parseHex(text) : bytesOfText(session, text));
    if (given !== undefined) return session.write(parse(given));

    const rows = histories[kind].map((text) => ({ label: asLabel(text), value: text }));
    const typed = (text: string) => ({ label: asLabel(text), description: preview(parse(text)), value: text });
    const text = await pickOrType({ title, placeholder, rows, typed });
    histories[kind] = [text, ...histories[kind].filter((earlier) => earlier !== text)].slice(0, MOST_HISTORY);
    return session.write(parse(text));
  }

  return {
    sendText: (argument) => sendTyped('text', argument, 'Send Text', 'Text, with escapes such as \\r, \\n and \\x02'),
    sendHex: (argument) => sendTyped('hex', argument, 'Send Hex', 'Bytes, such as 1B 40 or 0x1B,0x40'),
    async sendFile(argument) {
      const [pane, given] = paneForField(panes, argument, 'path');
      const browse = async () =>
        answered((await vscode.window.showOpenDialog({ title: 'Send File', openLabel: 'Send' }))?.[0]).fsPath;
      await sendFile(pane, await (given === undefined ? browse() : pathFrom(given, pane)));
    },
    async sendSelection(argument) {
      const { session } = paneFor(panes, argument);
      const editor = vscode.window.activeTextEditor;
      if (!editor) throw new Error('Open a file, and select the text to send.');
      const { document, selections } = editor;
      const texts = selections.map((selection) =>
        selection.isEmpty ? document.lineAt(selection.active).text : document.getText(selection),
      );
      const lines = texts.flatMap((text) => text.replace(/\r?\n$/, '').split(/\r?\n/));
      await session.write(Buffer.concat(lines.flatMap((line) => [encoderOf(session)(line), session.pane.enter])));
    },
    async sendControl(argument) {
      const [{ session }, given] = paneForField(panes, argument, 'control');
      const rows = [...CONTROL_NAMES.keys(), 0x7f].map((code) => ({
        label: code === 0 ? '^@' : characterName(code),
        description: `${CONTROL_NAMES[code] ?? 'DEL'}, ${hexByte(code)}`,
        value: code,
      }));
      await session.write(
        Uint8Array.of(given === undefined ? await pick('Send Control Character', rows) : parseControl(given)),
      );
    },
    async runMacro(argument) {
      const [pane, given] = paneForField(panes, argument, 'macro');
      const { macros } = pane.profile;
      if (macros.size === 0) throw new Error(`${pane.session.name} has no "macros" in its profile.`);
      const rows = [...macros].map(([name, { text, hex, file }]) => ({
        label: asLabel(name),
        description: asLabel(text ?? hex ?? file ?? ''),
        value: name,
      }));
      const name = given ?? (await pick('Run Macro', rows));
      const macro = macros.get(name);
      if (!macro)
        throw new Error(`There is no macro "${name}". ${(await loadProfiles()).suggestion(name, [...macros.keys()])}`);
      await runMacro(pane, macro);
    },
    cancelSending: (argument) => paneFor(panes, argument).session.connection.require().link.cancelSending(),
    typeKey: (argument) =>
      paneFor(panes, argument).handleInput(String.fromCharCode(parseControl(textField(argument, 'control') ?? ''))),
  };
}
