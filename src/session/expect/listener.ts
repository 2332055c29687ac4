import { wallTime } from '../../ports';
import { endsLines, textToSearch } from '../../record';
import type { Pattern } from '../../text/pattern';
import { oneLine } from '../../text/printable';
import { secrets } from '../../text/secrets';
import { UnreadText } from '../../text/unread-text';
import type { Subscription } from '../../base/emitter';
import { onAbort } from '../../base/timing';
import type { TtySession } from '../session';
import { firstMatch, type Found } from './search';

export const DEFAULT_TIMEOUT_MS = 10_000;
/** Of text that is yet to be searched, and of text that has been. */
const MOST_KEPT = { unsearched: 1024 * 1024, searched: 64 * 1024 };
/** While little arrives, searching takes at most a tenth of the time. */
const SEARCH = { restFactor: 10, worthAtOnceBytes: 16 * 1024 };
/**
 * How long before a listener's start something may have been read, if it is delivered afterwards. Reads that follow each
 * other closely share a stamp, and the answer to a `write` can come before its caller has begun to listen.
 */
const SLACK_MS = { now: 1, 'just before': 100, anything: Infinity };
const SHOWN = { lines: 5, characters: 120 };

export interface ExpectResult {
  /** Which of the patterns matched. */
  readonly index: number;
  /** The whole match, then its groups. */
  readonly match: readonly string[];
  /** What came before it, or the last 64 KiB of that at least. */
  readonly before: string;
}

/** What counts as received already: finished lines, then the bytes of an unfinished one. */
export interface Head {
  readonly text: string;
  readonly bytes: Uint8Array;
  /** How much of the two together has been matched. */
  seen(text: string): number;
}

export class ExpectTimeout extends Error {}

/** Keeps what a session receives from now on, through any reconnect, for one wait after another. */
export class Listener {
  private readonly text = new UnreadText();
  private readonly subscriptions: Subscription[];
  private wait: { search(): void; end(): void } | undefined;
  private searchedUpTo = 0;
  private unsearchedBytes = 0;
  private restUntil = 0;
  private nextSearch: NodeJS.Timeout | undefined;
  private hasDropped = false;
  private staleLength = 0;
  /** The end of what has been taken, for `^` and for a secret that goes on. */
  private taken = '';
  private takenBefore = '';

  constructor(
    private readonly session: TtySession,
    { head, from = 'anything' }: { head?: Head; from?: keyof typeof SLACK_MS } = {},
  ) {
    const { output } = session.pane;
    const since = wallTime() - SLACK_MS[from];
    if (head) {
      this.text.finished = head.text;
      this.text.add(
        [{ direction: 'received', bytes: head.bytes, time: 0, encoding: session.encoding }],
        output.columns,
      );
      this.discard(this.unread, Math.min(head.seen(this.unread), this.unread.length));
    }
    this.subscriptions = [
      session.reading.onItem((item) => {
        const passage = textToSearch(item);
        if (passage ? passage.time < since : !endsLines(item)) return;
        if (passage) this.text.add(passage.slices, output.columns);
        else this.text.cut();
        this.unsearchedBytes += passage?.bytes.length ?? 0;
        this.searchSoon();
        this.forgetOldText();
      }),
      session.onDidChangeState((state) => state === 'closed' && this.wait?.end()),
    ];
  }

  /** Takes the text up to the end of the match. One at a time. Errors do not name the first `unwanted` patterns. */
  expect(patterns: readonly Pattern[], timeout: number, signal?: AbortSignal, unwanted = 0): Promise<ExpectResult> {
    const wanted = patterns
      .slice(unwanted)
      .map(({ source }) => `"${oneLine(secrets.mask(source))}"`)
      .join(' or ');
    let stopWaiting: (() => void) | undefined;
    return new Promise<ExpectResult>((resolve, reject) => {
      signal?.throwIfAborted();
      const search = () => {
        const result = this.wait === wait && this.search(patterns);
        if (result) settle(() => resolve(result));
      };
      const settle = (conclude: () => void) => {
        if (this.wait !== wait) return;
        this.wait = undefined;
        conclude();
      };
      const giveUp = (error: () => Error) => {
        search();
        settle(() => reject(error()));
      };
      const end = () =>
        giveUp(() => new Error(`${this.session.name} closed before ${wanted} came. ${this.lastLines()}`));
      const wait = { search, end };
      const timedOut = () =>
        new ExpectTimeout(`${wanted} did not come within ${timeout / 1000} s. ${this.lastLines()}`);
      // After a stall of the host, the timer can run before what came in time has been delivered.
      const timer = setTimeout(() => void this.session.catchUp().finally(() => giveUp(timedOut)), timeout);
      const unsubscribe = onAbort(signal, (reason) =>
        settle(() => reject(reason instanceof Error ? reason : new Error(String(reason)))),
      );
      stopWaiting = () => {
        clearTimeout(timer);
        unsubscribe();
      };
      this.wait = wait;
      this.searchedUpTo = 0;
      if (this.session.state === 'closed') end();
      else search();
    }).finally(() => stopWaiting?.());
  }

  /** What has come so far can still be matched, until `dropStale` is called. */
  markStale(): void {
    this.staleLength = this.unread.length;
  }

  dropStale(): void {
    if (this.staleLength > 0) this.discard(this.unread, Math.min(this.staleLength, this.unread.length));
    this.staleLength = 0;
  }

  /** The last lines up to the latest match, with the rest of its line. */
  linesUpTo({ before, match }: ExpectResult): string {
    return this.lastLines(before + (match[0] ?? '') + this.unread.split('\n', 1).join(''), this.takenBefore);
  }

  /** A sentence for a message. */
  lastLines(text = this.unread, before = this.taken): string {
    const lines = secrets
      .maskToEnd(before + text)
      .slice(before.length)
      .split('\n')
      .filter((line) => line.trim() !== '');
    if (lines.length === 0) return 'Nothing was received.';
    const shorten = (line: string) => (line.length > SHOWN.characters ? `…${line.slice(-SHOWN.characters)}` : line);
    const shown = lines.slice(-SHOWN.lines).map((line) => `"${oneLine(shorten(line))}"`);
    const dropped = this.hasDropped ? ' More than 1 MiB came between two waits, and its start was not searched.' : '';
    return `Last received: ${shown.join(', ')}.${dropped}`;
  }

  dispose(): void {
    clearTimeout(this.nextSearch);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private get unread(): string {
    return this.text.finished + this.text.unfinished;
  }

  private searchSoon(): void {
    if (!this.wait) return;
    const rest = this.unsearchedBytes >= SEARCH.worthAtOnceBytes ? 0 : this.restUntil - performance.now();
    if (rest < 1) return this.wait.search();
    this.nextSearch ??= setTimeout(() => {
      this.nextSearch = undefined;
      this.wait?.search();
    }, rest);
  }

  private search(patterns: readonly Pattern[]): ExpectResult | undefined {
    const started = performance.now();
    const text = this.unread;
    const found = firstMatch(patterns, text, this.searchedUpTo, this.text.isRedrawn ? '' : this.taken.slice(-1));
    this.searchedUpTo = this.text.finished.length;
    this.unsearchedBytes = 0;
    this.restUntil = performance.now() + SEARCH.restFactor * (performance.now() - started);
    return found && this.take(text, found);
  }

  private take(text: string, { index, match, start, end }: Found): ExpectResult {
    this.takenBefore = this.taken;
    this.discard(text, end);
    this.searchedUpTo = 0;
    this.restUntil = 0;
    this.hasDropped = false;
    return { index, match, before: text.slice(0, start) };
  }

  private discard(text: string, count: number): void {
    const kept = secrets.longest + 1;
    this.taken = (this.taken + text.slice(Math.max(0, count - kept), count)).slice(-kept);
    this.text.take(count);
    this.staleLength -= count;
  }

  private forgetOldText(): void {
    const { finished } = this.text;
    const [length, most] = this.wait
      ? [this.searchedUpTo, MOST_KEPT.searched]
      : [finished.length, MOST_KEPT.unsearched];
    // Not at every read, which would copy the text each time.
    if (length < 1.5 * most) return;
    const cut = length - most;
    this.discard(finished, cut);
    this.searchedUpTo = Math.max(0, this.searchedUpTo - cut);
    this.hasDropped ||= !this.wait;
  }
}
