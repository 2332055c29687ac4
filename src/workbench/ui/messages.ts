import * as vscode from 'vscode';
import { errorMessage } from '../../ports/errors';
import { printable } from '../../text/printable';
import { isCancellation } from '../../base/timing';

/** Labels read `$(name)` as an icon. */
export const asLabel = (text: string): string => printable(text).replaceAll('$(', '\\$(');

/** Notifications and prompts read `[text](command:…)` as a link that runs a command. */
export const asMessage = (text: string): string => printable(text).replaceAll('](', '] (');

/** A command that throws this rejects, so that a task or an extension can tell. VS Code then shows the message. */
export class CallersFailure extends Error {
  constructor(cause: unknown) {
    super(asMessage(errorMessage(cause)), { cause });
  }
}

export function showFailure(error: unknown): void {
  if (!isCancellation(error)) void vscode.window.showErrorMessage(asMessage(errorMessage(error)));
}

/** For input boxes: the reason why `check` throws, if it does. */
export function problemWith(check: (text: string) => unknown): (text: string) => string | undefined {
  return (text) => {
    try {
      check(text);
      return undefined;
    } catch (error) {
      return asMessage(errorMessage(error));
    }
  };
}
