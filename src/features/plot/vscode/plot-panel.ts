import * as vscode from 'vscode';
import * as z from 'zod';
import { printable } from '../../../text/printable';
import { localTime } from '../../../text/stamps';
import { follow, MOST_SERIES, PlotFeed, type Batch } from '../feed';
import type { PlotBatch, PlotMessage } from './protocol';
import { showFailure } from '../../../workbench/ui/messages';
import { columnForPage, loadPage } from '../../../workbench/ui/page-host';
import type { TtySession } from '../../../session';

/** About the page's own frame rate, with fewer and larger messages. */
const BATCH_INTERVAL_MS = 40;

const message: z.ZodType<PlotMessage> = z.union([
  z.object({ type: z.enum(['more', 'cleared']) }),
  z.object({ type: z.literal('export'), csv: z.custom<Uint8Array>((value) => ArrayBuffer.isView(value)) }),
]);

const panels = new WeakMap<TtySession, vscode.WebviewPanel>();

/** A plot outlives its session, so that what it drew can still be read and exported. */
export function showPlot(session: TtySession, extensionUri: vscode.Uri, preserveFocus: boolean): void {
  const existing = panels.get(session);
  if (existing) return existing.reveal(undefined, preserveFocus);

  // The points live in the page.
  const panel = vscode.window.createWebviewPanel(
    'serialTty.plot',
    `Plot: ${printable(session.name)}`,
    { viewColumn: columnForPage(), preserveFocus },
    { retainContextWhenHidden: true },
  );
  panels.set(session, panel);
  const stopFeeding = feedPage(session, panel.webview);
  panel.onDidDispose(() => {
    stopFeeding();
    panels.delete(session);
  });
  loadPage(panel.webview, extensionUri, 'plot', 'Plot');
}

function feedPage(session: TtySession, webview: vscode.Webview): () => void {
  const feed = new PlotFeed();
  let pageWantsMore = false;
  let timer: NodeJS.Timeout | undefined;

  /** Parsing goes at the device's pace, and sending at the page's. */
  function sendSoon(): void {
    if (!pageWantsMore || !feed.hasNews) return;
    pageWantsMore = false;
    timer = setTimeout(() => void webview.postMessage(forPage(feed.takeBatch())), BATCH_INTERVAL_MS);
  }

  async function receive(received: unknown): Promise<void> {
    const parsed = message.safeParse(received);
    if (!parsed.success) throw new Error('The plot sent a message that is not valid. It was ignored.');
    if (parsed.data.type === 'export') return exportCsv(parsed.data.csv);
    if (parsed.data.type === 'cleared') feed.forgetSeries();
    else pageWantsMore = true;
    sendSoon();
  }

  const subscription = vscode.Disposable.from(
    webview.onDidReceiveMessage((received: unknown) => void receive(received).catch(showFailure)),
    follow(session.record, feed, sendSoon),
  );
  return () => {
    clearTimeout(timer);
    subscription.dispose();
  };
}

function forPage({ series, wasTooFast, hadTooManySeries, doubt, notUnderstood }: Batch): PlotBatch {
  const notes = [
    wasTooFast && 'Values came faster than they can be plotted, and some were left out.',
    hadTooManySeries && `Only the first ${MOST_SERIES} series are plotted. Clear makes room for others.`,
    doubt,
  ];
  return { series, notUnderstood, note: notes.filter(Boolean).join(' ') || undefined };
}

async function exportCsv(csv: Uint8Array): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const name = `plot-${localTime(Date.now()).slice(0, 19).replaceAll(':', '-')}.csv`;
  const uri = await vscode.window.showSaveDialog({
    title: 'Export CSV',
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { CSV: ['csv'] },
  });
  if (uri) await vscode.workspace.fs.writeFile(uri, csv);
}
