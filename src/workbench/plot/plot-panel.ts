import * as vscode from 'vscode';
import * as z from 'zod';
import { printable } from '../../session/printable';
import { localTime } from '../../session/view/stamps';
import { MOST_SERIES, PlotFeed, type Batch } from '../../session/plot/feed';
import type { PlotBatch, PlotMessage } from '../../webview/protocol';
import { showFailure } from '../messages';
import { loadPage } from '../page';
import type { Pane } from '../pane';

/** About the page's own frame rate, with fewer and larger messages. */
const BATCH_INTERVAL_MS = 40;

const message: z.ZodType<PlotMessage> = z.union([
  z.object({ type: z.enum(['more', 'cleared']) }),
  z.object({ type: z.literal('export'), csv: z.custom<Uint8Array>((value) => ArrayBuffer.isView(value)) }),
]);

const panels = new WeakMap<Pane, vscode.WebviewPanel>();

/** A plot outlives its session, so that what it drew can still be read and exported. */
export function showPlot(pane: Pane, extensionUri: vscode.Uri, preserveFocus: boolean): void {
  const existing = panels.get(pane);
  if (existing) return existing.reveal(undefined, preserveFocus);

  const viewColumn = vscode.window.tabGroups.activeTabGroup.activeTab
    ? vscode.ViewColumn.Beside
    : vscode.ViewColumn.Active;
  // The points live in the page.
  const panel = vscode.window.createWebviewPanel(
    'serialTty.plot',
    `Plot: ${printable(pane.session.name)}`,
    { viewColumn, preserveFocus },
    { retainContextWhenHidden: true },
  );
  panels.set(pane, panel);
  const stopFeeding = feedPage(pane, panel.webview);
  panel.onDidDispose(() => {
    stopFeeding();
    panels.delete(pane);
  });
  loadPage(panel.webview, extensionUri, 'plot', 'Plot');
}

function feedPage({ session }: Pane, webview: vscode.Webview): () => void {
  const feed = new PlotFeed(session.pane.view.encoding);
  let pageWantsMore = false;
  let nextSlice: NodeJS.Immediate | undefined;
  let timer: NodeJS.Timeout | undefined;

  /** Parsing goes at the device's pace, and sending at the page's. */
  function sendSoon(): void {
    if (feed.hasWork) {
      nextSlice ??= setImmediate(() => {
        nextSlice = undefined;
        feed.work();
        sendSoon();
      });
    }
    if (!pageWantsMore || !feed.hasPoints) return;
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

  for (const traffic of session.recorder.recentLines) feed.add(traffic);
  const subscription = vscode.Disposable.from(
    webview.onDidReceiveMessage((received: unknown) => void receive(received).catch(showFailure)),
    session.onData((bytes) => {
      feed.add({ direction: 'received', bytes, time: Date.now() });
      sendSoon();
    }),
  );
  return () => {
    clearImmediate(nextSlice);
    clearTimeout(timer);
    subscription.dispose();
  };
}

function forPage({ series, wasTooFast, hadTooManySeries }: Batch): PlotBatch {
  if (wasTooFast) return { series, note: 'Values came faster than they can be plotted, and some were left out.' };
  return {
    series,
    note: hadTooManySeries
      ? `Only the first ${MOST_SERIES} series are plotted. Clear makes room for others.`
      : undefined,
  };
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
