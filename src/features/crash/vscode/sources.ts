import { stat } from 'node:fs/promises';
import { basename, isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { asLabel } from '../../../workbench/ui/messages';
import { pick } from '../../../workbench/ui/prompts';
import type { SourceLink } from '../rows';
import { bestMatches } from '../suffixes';

const MOST_NAMESAKES = 1000;

/** Opens the file, which may have been built in a container or on another system. */
export async function openSource({ file, line }: SourceLink, folder: string | undefined): Promise<void> {
  const place = new vscode.Position(Math.max(0, line - 1), 0);
  await vscode.window.showTextDocument(vscode.Uri.file(await find(file, folder)), {
    selection: new vscode.Range(place, place),
  });
}

async function find(file: string, folder: string | undefined): Promise<string> {
  const asWritten = isAbsolute(file) ? file : folder && join(folder, file);
  // Even a look at a network path tells its host who is looking.
  if (asWritten && !/^[/\\]{2}/.test(file) && (await stat(asWritten).catch(() => undefined))?.isFile())
    return asWritten;

  const name = basename(file);
  const namesakes = await vscode.workspace.findFiles(`**/${name.replace(/[[\]{}*?]/g, '?')}`, null, MOST_NAMESAKES);
  const candidates = namesakes.map((uri) => ({
    path: uri.fsPath,
    inWorkspace: vscode.workspace.asRelativePath(uri, false),
  }));
  const { matches, isSure } = bestMatches(file, candidates);
  const [first] = matches;
  if (!first) throw new Error(`${file} is not on this machine, and the workspace has no ${name}.`);
  if (isSure) return first.path;
  const rows = matches.map(({ path, inWorkspace }) => ({
    label: asLabel(inWorkspace),
    description: asLabel(path),
    value: path,
  }));
  return pick(asLabel(`Which is ${file}?`), rows);
}
