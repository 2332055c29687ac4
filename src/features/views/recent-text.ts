import { Replay, Transcript, type Item } from '../../record';
import type { TtySession } from '../../session';
import { createStamper } from '../../text/stamps';
import { HexRenderer } from './hex-renderer';
import { framesOf, stampsOf, type ViewSettings } from './settings';

/** As plain text, or as the rows of the hex or the frames view. It has what the pane skipped or filtered out. */
export async function recentText(session: TtySession, settings: ViewSettings): Promise<string> {
  const { view, encoding, timestamps } = settings;
  const stamp = createStamper(stampsOf(settings), session.startedAt);
  const dump = view === 'hex' ? new HexRenderer(stamp, () => Infinity, timestamps !== 'none') : undefined;
  const transcript = new Transcript(stamp, view === 'frames' || view === 'hex');
  transcript.columns = session.pane.output.columns;
  const parts: string[] = [];
  const read = (item: Item) => {
    if (dump && item.kind === 'passage') return parts.push(dump.plainRows(item));
    const text = transcript.read(item);
    return text && parts.push((dump?.plainRest() ?? '') + text);
  };
  const replay = new Replay(session.record, read, { fixed: { encoding, frames: framesOf(settings) } });
  await replay.catchUp();
  replay.finishFrames();
  return parts.join('') + (dump?.plainRest() ?? '') + transcript.end();
}
