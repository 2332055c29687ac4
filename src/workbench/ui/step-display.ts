import * as vscode from 'vscode';
import type { StepDisplay } from '../../engine/host';
import { asMessage } from './messages';

/** A macro that is over by then would only make the notification flash. */
const QUIET_MS = 300;
const REPORT_MS = 100;

/** Shows the step that a macro is at, with a Cancel button. */
export class StepNotification implements StepDisplay {
  private step = '';
  private bar: vscode.Progress<{ message: string }> | undefined;
  private close: (() => void) | undefined;
  private isOver = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(session: string, cancel: () => void) {
    const options = { title: asMessage(session), location: vscode.ProgressLocation.Notification, cancellable: true };
    const open = () =>
      vscode.window.withProgress(options, (bar, token) => {
        token.onCancellationRequested(cancel);
        this.bar = bar;
        this.report();
        return new Promise<void>((resolve) => (this.isOver ? resolve() : (this.close = resolve)));
      });
    this.timer = setTimeout(() => void open(), QUIET_MS);
  }

  show(step: string): void {
    this.step = step;
    this.timer ??= setTimeout(() => this.report(), REPORT_MS);
  }

  dispose(): void {
    this.isOver = true;
    clearTimeout(this.timer);
    this.close?.();
  }

  private report(): void {
    this.timer = undefined;
    this.bar?.report({ message: asMessage(this.step ? `Macro ${this.step}` : 'A macro is waiting for your answer') });
  }
}
