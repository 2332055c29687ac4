import * as vscode from 'vscode';
import { ask } from '../../../workbench/ui/prompts';
import { allAddressesIn } from '../addresses';

const hasAddress = (text: string) => allAddressesIn(text.slice(0, 1024 * 1024)).length > 0;

/** VS Code tells a terminal's selection only to the clipboard. */
async function terminalSelection(clipboard: string): Promise<string> {
  if (!vscode.window.activeTerminal) return '';
  await vscode.commands.executeCommand('workbench.action.terminal.copySelection');
  const copied = await vscode.env.clipboard.readText();
  if (copied === clipboard) return '';
  await vscode.env.clipboard.writeText(clipboard);
  return copied;
}

/** What is selected in a terminal or an editor, or else what the user pastes. */
export async function textToDecode(): Promise<string> {
  const clipboard = await vscode.env.clipboard.readText();
  const editor = vscode.window.activeTextEditor;
  const selected = [await terminalSelection(clipboard), editor?.document.getText(editor.selection) ?? ''].find(
    hasAddress,
  );
  if (selected !== undefined) return selected;
  // A box has one line, and a crash has many.
  const prompt = hasAddress(clipboard)
    ? 'Paste addresses, or leave it empty for the clipboard'
    : 'Paste a backtrace, or addresses';
  return ask({ title: 'Decode Addresses', prompt }, (typed) => {
    if (hasAddress(typed || clipboard)) return typed || clipboard;
    throw new Error('It has no address, such as 0x400d1234.');
  });
}
