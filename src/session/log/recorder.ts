import { setImmediate as nextTurn } from 'node:timers/promises';
import { Turns } from '../turns';
import { HexRenderer } from '../view/hex-renderer';
import type { Traffic } from '../view/renderer';
import { withoutEscapes } from '../view/sequences';
import type { ViewSettings } from '../view/settings';
import { createStamper } from '../view/stamps';
import { Log } from './log';
import { RecentTraffic } from './recent-traffic';
import type { LogSettings } from './settings';
import { Transcript } from './transcript';

const TURN_MS = 5;
const isLineEnd = (byte: number) => byte === 0x0a || byte === 0x0d;

/** What a session keeps of its traffic: the log if there is one, and the most recent in memory. */
export class Recorder {
  private readonly startedAt = Date.now();
  private readonly recent = new RecentTraffic();
  private readonly turns = new Turns();
  private log: Log | undefined;

  constructor(
    private readonly warn: (text: string) => void,
    private readonly changed: () => void,
  ) {}

  get logSettings(): LogSettings | undefined {
    return this.log?.settings;
  }

  /** What was received lately, from the start of a line: half a number would read as another number. */
  get recentLines(): Traffic[] {
    const received = this.recent.snapshot().filter(({ direction }) => direction === 'received');
    if (this.recent.isComplete) return received;
    const [first, ...rest] = received.slice(received.findIndex(({ bytes }) => bytes.some(isLineEnd)));
    return first ? [{ ...first, bytes: first.bytes.subarray(first.bytes.findIndex(isLineEnd)) }, ...rest] : [];
  }

  add(traffic: Traffic): void {
    this.recent.add(traffic);
    this.log?.add(traffic);
  }

  /** Starts a log, or with no settings stops it. One that cannot be opened leaves the old one running. */
  setLog(settings: LogSettings | undefined, encoding = 'utf8'): Promise<void> {
    return this.turns.run(async () => {
      const next = settings && (await Log.open(settings, encoding, this.warn));
      const previous = this.log;
      this.log = next;
      await previous?.close();
      if (previous ?? next) this.changed();
    });
  }

  /** As plain text, or as a dump in the hex view. It has what the pane skipped or filtered out. */
  async recentText({ view, encoding, timestamps }: ViewSettings): Promise<string> {
    const stamp = createStamper(timestamps, this.startedAt);
    const [dump, transcript] = [
      new HexRenderer(stamp, () => Infinity, timestamps !== 'none'),
      new Transcript(encoding, stamp, false),
    ];
    const lines: string[] = [];
    let [lastRow, deadline] = ['', 0];
    for (const traffic of this.recent.snapshot()) {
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
}
