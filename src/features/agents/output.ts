import { wallTime } from '../../ports';
import { endsLines, Replay, WhenKnown, type Item } from '../../record';
import { pause, type TtySession } from '../../session';
import { secrets } from '../../text/secrets';
import { UnreadText } from '../../text/unread-text';
import { KeptText, MOST_KEPT } from './kept-text';
import { maskRows, unfinishedRowsAtEnd } from './row-secrets';

export const MOST_SHOWN = 8000;
const SECRET_PAUSE_MS = 2000;
/** A secret is followed through rows this far, which is over twice the longest row. */
const SECRET_ROWS_CHARACTERS = 32 * 1024;
const LONGEST_WAIT_FOR_FRAME_MS = 1000;

export interface Piece {
  readonly text: string;
  readonly from: number;
  readonly next: number;
  /** Characters between the cursor that was asked for and `from`, which are no longer kept. */
  readonly dropped: number;
  /** Characters after `next`. */
  readonly more: number;
}

/**
 * All that a session has received, as text that only grows, so that a position in it is a cursor. It is read from the
 * session's record when it is asked for, and costs nothing until then.
 */
export class Output {
  /** Where the last result ended. */
  cursor: number | undefined;
  private readonly kept = new KeptText();
  private readonly unread = new UnreadText();
  private readonly items = new WhenKnown((item) => this.add(item));
  private readonly replay: Replay;
  /** Frames have come under these encodings. */
  private readonly rowEncodings = new Set<string>();
  /** What has once been readable stays so. */
  private readable = 0;
  private lastReceivedAt = 0;

  constructor(private readonly session: TtySession) {
    this.replay = new Replay(session.record, (item) => this.items.add(item), {
      annotations: session.reading.annotations,
      mostBehind: MOST_KEPT,
    });
  }

  /** Resolves when all that has arrived can be read. */
  async settle(): Promise<void> {
    await this.catchUp();
    const { deadline } = this.replay;
    if (deadline !== undefined) {
      await pause(Math.min(deadline - wallTime() + 1, LONGEST_WAIT_FOR_FRAME_MS));
      const now = wallTime();
      await this.catchUp();
      if (this.replay.isAtEnd) this.replay.finishFrames(now);
    }
    await this.items.emptied();
  }

  /** The cursor after all that has arrived. */
  get end(): number {
    this.replay.work();
    this.takeAll();
    // Half a secret cannot be masked, so it waits for its other half.
    const held = this.pauseLeftMs > 0 ? this.unfinishedSecret : 0;
    this.readable = Math.max(this.readable, this.kept.end - held);
    return this.readable;
  }

  /** How much longer what may be half a secret is kept back, if nothing more comes. 0 if nothing is. */
  get heldMs(): number {
    return this.end < this.kept.end ? Math.max(1, this.pauseLeftMs) : 0;
  }

  /** The start of the newest lines that fit one result. */
  get lastPage(): number {
    const { end, kept } = this;
    const from = Math.max(kept.start, end - MOST_SHOWN);
    const lineStart = from === kept.start ? from : from + kept.slice(from).indexOf('\n') + 1;
    return lineStart === kept.end ? from : lineStart;
  }

  read(cursor: number): Piece {
    const { end, kept } = this;
    const from = Math.max(cursor, kept.start);
    const reach = secrets.longest + SECRET_ROWS_CHARACTERS;
    const { start, parts } = kept.partsBetween(from - reach, from + MOST_SHOWN + reach);
    const masked = secrets.mask(maskRows(parts, this.rowEncodings)).slice(from - start);
    let text = masked.slice(0, Math.min(MOST_SHOWN, Math.max(0, end - from)));
    if (from + text.length < end)
      text = text.slice(0, text.lastIndexOf('\n') + 1) || text.replace(/\p{Surrogate}$/u, '');
    const next = from + text.length;
    return { text, from, next, dropped: from - cursor, more: Math.max(0, kept.end - next) };
  }

  has(cursor: number): boolean {
    return Number.isInteger(cursor) && cursor >= 0 && cursor <= Math.max(this.end, this.kept.end);
  }

  private get pauseLeftMs(): number {
    return this.session.state === 'closed' ? 0 : this.lastReceivedAt + SECRET_PAUSE_MS - Date.now();
  }

  private get unfinishedSecret(): number {
    const { kept } = this;
    const showsFrames = this.replay.conditions.frames !== undefined;
    const tail = kept.slice(kept.end - 2 * secrets.longest - 1);
    const inText = showsFrames ? 0 : secrets.unfinishedAtEnd(secrets.mask(tail));
    const { parts } = kept.partsBetween(kept.end - SECRET_ROWS_CHARACTERS, kept.end);
    return Math.max(inText, unfinishedRowsAtEnd(parts, this.rowEncodings));
  }

  private async catchUp(): Promise<void> {
    await this.session.catchUp();
    await this.replay.catchUp();
  }

  private add(item: Item): void {
    if (item.kind === 'passage') {
      if (item.direction === 'sent') return;
      this.lastReceivedAt = item.time;
      if (item.isFramed) this.rowEncodings.add(item.encoding);
      else this.unread.add(item.slices, this.session.pane.output.columns);
      // A line that is still being redrawn is taken only when somebody looks, or each of its states would be a line.
      if (this.unread.finished.length > MOST_SHOWN) this.take(this.unread.finished);
    } else if (item.kind === 'frames') {
      this.rowEncodings.add(this.replay.conditions.encoding);
      this.interject([]);
      for (const frame of item.frames) this.kept.addFrame(frame);
    } else if (item.kind === 'annotation') this.interject(item.rows ?? []);
    else if (endsLines(item) && item.cause !== 'closed') {
      // A result names the session's state anyway.
      const isState = item.cause === 'lost' || item.cause === 'released';
      this.interject(item.text === undefined || isState ? [] : [`[${item.text}]`]);
    }
  }

  private takeAll(): void {
    this.take(this.unread.finished + this.unread.unfinished);
  }

  private take(news: string): void {
    // A line that was drawn anew is given again, on a line of its own.
    const separator = this.unread.isRedrawn && !this.kept.isAtLineStart ? '\n' : '';
    this.unread.take(news.length);
    this.kept.add(separator + news);
  }

  private interject(rows: readonly string[]): void {
    this.unread.cut();
    this.takeAll();
    if (!this.kept.isAtLineStart) this.kept.add('\n');
    this.kept.addRow(rows.map((row) => `${row}\n`).join(''));
  }
}
