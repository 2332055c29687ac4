import * as vscode from 'vscode';
import { Cancelled } from '../../base/timing';
import type { Tracking } from '../../engine/host';
import { asMessage } from './messages';

const REPORT_MS = 100;

/** Runs a long job under a notification with a bar and a Cancel button. */
export async function withProgress<T>(
  title: string,
  job: (tracking: Tracking) => Promise<T>,
  unit = 'bytes',
): Promise<T> {
  const options = { title: asMessage(title), location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (bar, token) => {
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort(new Cancelled('Cancelled.')));
    let [percent, reportedAt] = [0, 0];
    const progress = (done: number, total?: number) => {
      if (performance.now() - reportedAt < REPORT_MS && done !== total) return;
      const now = total ? (100 * done) / total : percent;
      const message = `${done.toLocaleString('en')}${total ? ` of ${total.toLocaleString('en')}` : ''} ${unit}`;
      bar.report({ message, increment: total ? Math.max(now - percent, 0) : undefined });
      percent = now;
      reportedAt = performance.now();
    };
    return job({ signal: controller.signal, progress });
  });
}
