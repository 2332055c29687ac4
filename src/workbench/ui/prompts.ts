import * as vscode from 'vscode';
import { checkChoice } from '../../base/checks';
import { Cancelled } from '../../base/timing';
import { asLabel, asMessage, problemWith } from './messages';

export type Choice<T> = vscode.QuickPickItem & { readonly value: T };
export type Row<T> = Choice<T> | { readonly label: string; readonly kind: vscode.QuickPickItemKind.Separator };

export const separator = (label: string) => ({ label, kind: vscode.QuickPickItemKind.Separator }) as const;

/** A dismissed prompt ends the whole command, quietly. */
export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Cancelled('Cancelled.');
  return answer;
}

export async function pick<T>(title: string, choices: readonly Choice<T>[]): Promise<T> {
  return answered(await vscode.window.showQuickPick(choices, { title, matchOnDescription: true })).value;
}

/** The value that a command was given, or else the user's pick. */
export async function chosen<T extends string>(
  given: string | undefined,
  title: string,
  values: readonly T[],
  labels: Record<T, string>,
): Promise<T> {
  if (given !== undefined) return checkChoice(given, values);
  return pick(
    title,
    values.map((value) => ({ label: labels[value], description: value, value })),
  );
}

/** It stays open when the focus leaves, since a page that it was started from can take the focus back. */
export async function ask<T>(options: vscode.InputBoxOptions, parse: (text: string) => T): Promise<T> {
  return parse(
    answered(await vscode.window.showInputBox({ ...options, ignoreFocusOut: true, validateInput: problemWith(parse) })),
  );
}

export async function confirm(question: string, action: string): Promise<void> {
  answered(await vscode.window.showWarningMessage(asMessage(question), { modal: true }, action));
}

export interface OpenList<T> {
  readonly title: string;
  readonly placeholder: string;
  readonly rows: readonly Row<T>[];
  readonly preselected?: T;
  /** The row for what has been typed, if it deserves one. What it throws is shown instead. */
  readonly typed: (text: string) => Choice<T> | undefined;
}

/** A list that also takes what is typed. */
export function pickOrType<T>({ title, placeholder, rows, preselected, typed }: OpenList<T>): Promise<T> {
  const list = vscode.window.createQuickPick<vscode.QuickPickItem & { value?: T }>();
  const rowFor = (text: string): (typeof list.items)[number] | undefined => {
    if (text === '') return undefined;
    const problem = problemWith(typed)(text);
    if (problem !== undefined) return { label: `$(error) ${asLabel(problem)}`, alwaysShow: true };
    const row = typed(text);
    return row && { ...row, alwaysShow: true };
  };
  Object.assign(list, { title, placeholder, items: rows, matchOnDescription: true, ignoreFocusOut: true });
  const choices = list.items.filter(({ value }) => value !== undefined);
  list.activeItems = [...choices.filter(({ value }) => value === preselected), ...choices].slice(0, 1);
  list.onDidChangeValue((text) => {
    const row = rowFor(text);
    // Alone, or Enter could outrun the update of a remote window's list, and `960` would open at 9600.
    list.items = row ? [row] : rows;
  });
  return new Promise<T | undefined>((resolve) => {
    list.onDidAccept(() => {
      const value = (rowFor(list.value) ?? list.selectedItems[0])?.value;
      if (value !== undefined) resolve(value);
    });
    list.onDidHide(() => resolve(undefined));
    list.show();
  })
    .finally(() => list.dispose())
    .then(answered);
}
