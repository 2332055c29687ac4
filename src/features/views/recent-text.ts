import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TtySession } from '../../session';
import { withoutEscapes } from '../../text/sequences';
import { createStamper } from '../../text/stamps';
import { Transcript } from '../../text/transcript';
import { HexRenderer } from './hex-renderer';
import type { ViewSettings } from './settings';

const TURN_MS = 5;

/** As plain text, or as a dump in the hex view. It has what the pane skipped or filtered out. */
export async function recentText(session: TtySession, { view, encoding, timestamps }: ViewSettings): Promise<string> {
  const stamp = createStamper(timestamps, session.startedAt);
  const [dump, transcript] = [
    new HexRenderer(stamp, () => Infinity, timestamps !== 'none'),
    new Transcript(encoding, stamp, false),
  ];
  transcript.columns = session.pane.output.columns;
  const lines: string[] = [];
  let [lastRow, deadline] = ['', 0];
  for (const traffic of session.recent.snapshot()) {
    if (view === 'hex') {
      // A row that was drawn again replaces itself.
      const rows = (lastRow + withoutEscapes(dump.render(traffic)))
        .split('\r\n')
        .map((row) => row.slice(row.lastIndexOf('\r') + 1));
      lastRow = rows.pop() ?? '';
      lines.push(rows.map((row) => `${row}\n`).join(''));
    } else if (traffic.direction === 'received') lines.push(transcript.add(traffic));
    if (performance.now() < deadline) continue;
    await nextTurn();
    deadline = performance.now() + TURN_MS;
  }
  return lines.join('') + lastRow + transcript.end();
}
