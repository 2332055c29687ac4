import { basename } from 'node:path';
import * as vscode from 'vscode';
import { bytesOfMacro, encoderOf, preview, typedHex } from '../payload';
import { bytesOfText } from '../../../session';
import { checksumSchema } from '../../../profiles/checksum';
import { checked } from '../../../profiles/values';
import { CONTROL_NAMES } from '../../../text/control-names';
import { hexByte } from '../../../text/sequences';
import { characterName } from '../../../termios';
import { asLabel } from '../../../workbench/ui/messages';
import { withProgress } from '../../../workbench/ui/progress';
import { answered, pick, pickOrType } from '../../../workbench/ui/prompts';
import { field, terminalFor, terminalForField, pathFrom, textField } from '../../../workbench/commands/arguments';
import type { Commands, Services } from '../../../workbench/feature';

const MOST_HISTORY = 50;

/** `c`, `^C`, `ctrl+c` or `ETX`. */
function parseControl(text: string): number {
  const name = text.trim().toUpperCase();
  const key = /^(?:\^|CTRL[+-])?([?@-_])$/.exec(name)?.[1] ?? (name === 'DEL' ? '?' : undefined);
  const code = key ? key.charCodeAt(0) ^ 0x40 : CONTROL_NAMES.indexOf(name);
  if (code < 0) throw new Error(`"${text}" is not a control character. Use a form such as ^C or ESC.`);
  return code;
}

export function sendCommands({ terminals }: Services): Commands {
  // In memory only: what people send includes passwords.
  const histories = { text: [] as string[], hex: [] as string[] };

  async function sendTyped(
    kind: keyof typeof histories,
    argument: unknown,
    title: string,
    placeholder: string,
  ): Promise<void> {
    const [{ session }, given] = terminalForField(terminals, argument, kind);
    const checksum = checked(
      checksumSchema.optional(),
      kind === 'hex' ? field(argument, 'checksum') : undefined,
      'Checksum',
    );
    const parse = (text: string) =>
      kind === 'hex' ? bytesOfMacro(session, typedHex(text, checksum)) : bytesOfText(session, text);
    if (given !== undefined) return session.by('person').write(parse(given));

    const rows = histories[kind].map((text) => ({ label: asLabel(text), value: text }));
    const typed = (text: string) => ({ label: asLabel(text), description: preview(parse(text)), value: text });
    const text = await pickOrType({ title, placeholder, rows, typed });
    histories[kind] = [text, ...histories[kind].filter((earlier) => earlier !== text)].slice(0, MOST_HISTORY);
    return session.by('person').write(parse(text));
  }

  return {
    sendText: (argument) => sendTyped('text', argument, 'Send Text', 'Text, with escapes such as \\r, \\n and \\x02'),
    sendHex: (argument) =>
      sendTyped('hex', argument, 'Send Hex', 'Bytes, such as 1B 40, or 01 03 00 00 00 02 + crc16-modbus'),
    async sendFile(argument) {
      const [terminal, given] = terminalForField(terminals, argument, 'path');
      const browse = async () =>
        answered((await vscode.window.showOpenDialog({ title: 'Send File', openLabel: 'Send' }))?.[0]).fsPath;
      const path = await (given === undefined ? browse() : pathFrom(given, terminal));
      await withProgress(`Sending ${basename(path)} to ${terminal.session.name}`, (tracking) =>
        terminal.session.by('person').sendFile(path, tracking),
      );
    },
    async sendSelection(argument) {
      const { session } = terminalFor(terminals, argument);
      const editor = vscode.window.activeTextEditor;
      if (!editor) throw new Error('Open a file, and select the text to send.');
      const { document, selections } = editor;
      const texts = selections.map((selection) =>
        selection.isEmpty ? document.lineAt(selection.active).text : document.getText(selection),
      );
      const lines = texts.flatMap((text) => text.replace(/\r?\n$/, '').split(/\r?\n/));
      await session
        .by('person')
        .write(Buffer.concat(lines.flatMap((line) => [encoderOf(session)(line), session.pane.enter])));
    },
    async sendControl(argument) {
      const [{ session }, given] = terminalForField(terminals, argument, 'control');
      const rows = [...CONTROL_NAMES.keys(), 0x7f].map((code) => ({
        label: code === 0 ? '^@' : characterName(code),
        description: `${CONTROL_NAMES[code] ?? 'DEL'}, ${hexByte(code)}`,
        value: code,
      }));
      await session
        .by('person')
        .write(Uint8Array.of(given === undefined ? await pick('Send Control Character', rows) : parseControl(given)));
    },
    async sendSize(argument) {
      const { session } = terminalFor(terminals, argument);
      const { size, enter } = session.pane;
      if (!size) throw new Error(`The pane of ${session.name} has no size yet. Show it first.`);
      await session
        .by('person')
        .write(Buffer.concat([encoderOf(session)(`stty rows ${size.rows} cols ${size.columns}`), enter]));
    },
    cancelSending: (argument) => terminalFor(terminals, argument).session.by('person').cancelSending(),
    typeKey: (argument) =>
      terminalFor(terminals, argument).handleInput(
        String.fromCharCode(parseControl(textField(argument, 'control') ?? '')),
      ),
  };
}
