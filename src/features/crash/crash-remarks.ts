import { basename } from 'node:path';
import { withAdvice, type TtySession } from '../../session';
import type { Remark } from '../../text/remark';
import { addressesIn, CRASH, hashIn, speaksOfCrash } from './addresses';
import { LineFinder } from './line-finder';
import { QuestionQueue } from './question-queue';
import { noteRow, rowsOf } from './rows';
import { regionOf, type Answer, type Question, type Reply } from './thread/protocol';

/** Enough for a dump of 16 KiB of stack at once. Rows cannot be read any faster, and cost the pane time. */
const ALLOWANCE = { addresses: 4000, eachSecond: 1000 };
/** How long it is believed that a region has no code. After that one line asks again, in case of a rebuild. */
const REGIONS_MS = 1000;
/** How long after its first words a crash may go on printing. */
const CRASH_MS = 5000;
const NOTE_PAUSE_MS = 5000;

export const otherBuildNote = (paths: readonly string[]): string =>
  `The device runs another build than ${paths.map((path) => basename(path)).join(' or ')}, so source lines may be wrong.`;

class Allowance {
  refusedAt: number | undefined;
  private left = ALLOWANCE.addresses;
  private at = 0;

  take(count: number, now: number): boolean {
    this.left = Math.min(ALLOWANCE.addresses, this.left + ((now - this.at) / 1000) * ALLOWANCE.eachSecond);
    this.at = now;
    if (count > this.left) this.refusedAt = now;
    else this.left -= count;
    return this.refusedAt !== now;
  }
}

/** Puts the frames of code addresses under the lines that a session receives. */
export class CrashRemarks {
  private readonly finder = new LineFinder();
  private readonly questions: QuestionQueue;
  private readonly subscriptions;
  /** Apart, so that data which looks like addresses leaves enough for a crash. */
  private readonly allowances = { crash: new Allowance(), other: new Allowance() };
  private crashUntil = 0;
  private decodedAt = -Infinity;
  private code: { readonly regions: readonly number[]; readonly at: number } | undefined;
  private readonly notedAt = new Map<string, number>();
  private toldProblems: readonly string[] = [];

  constructor(
    private readonly session: TtySession,
    paths: readonly string[],
    private readonly folder: string | undefined,
  ) {
    this.questions = new QuestionQueue(paths);
    this.subscriptions = [session.onGap(() => this.finder.cut()), session.onDidChangeState(() => this.finder.cut())];
    session.remarker = (bytes) => this.remarksOn(bytes);
  }

  /** Resolves when the last remark is known. */
  close(): Promise<void> {
    this.session.remarker = undefined;
    for (const subscription of this.subscriptions) subscription.dispose();
    return this.questions.close();
  }

  private remarksOn(bytes: Uint8Array): { end: number; remark: Remark }[] {
    const { returnIsNewline, encoding } = this.session.pane;
    const now = performance.now();
    const regions = this.code && now - this.code.at < REGIONS_MS ? this.code.regions : undefined;
    const remarks = [];
    for (const line of this.finder.add(bytes, returnIsNewline, regions)) {
      if (CRASH.test(line.raw)) this.crashUntil = now + CRASH_MS;
      const isCrash = now < this.crashUntil || speaksOfCrash(line.raw);
      const allowance = this.allowances[isCrash ? 'crash' : 'other'];
      if (allowance.refusedAt === now) continue;
      const texts = line.texts(encoding);
      const addresses = texts.flatMap(addressesIn).filter((address) => regions?.includes(regionOf(address)) ?? true);
      const hash = texts.map(hashIn).find(Boolean);
      if (addresses.length === 0 && hash === undefined) continue;
      if (allowance.take(Math.max(1, addresses.length), now))
        remarks.push({ end: line.end, remark: this.remarkOn({ addresses, hash }, isCrash) });
      // A stream of data is no reason for a note.
      else if (isCrash || now - this.decodedAt < NOTE_PAUSE_MS) {
        const rows = this.note(`Addresses come too fast, so some are not decoded.`);
        if (rows.length > 0) remarks.push({ end: line.end, remark: { rows, known: Promise.resolve() } });
      }
    }
    return remarks;
  }

  private remarkOn(question: Question, isCrash: boolean): Remark {
    let rows: string[] | undefined;
    const known = new Promise<void>((resolve) =>
      this.questions.add({
        question,
        tell: (outcome) => {
          rows = outcome
            ? this.rowsFor(outcome.answer, outcome.reply, isCrash)
            : this.note(`The ELF file is still being read, so some addresses are not decoded.`);
          resolve();
        },
      }),
    );
    return {
      known,
      get rows() {
        return rows;
      },
    };
  }

  private rowsFor(answer: Answer | undefined, { problems, regions }: Reply, isCrash: boolean): string[] {
    this.code = regions && { regions, at: performance.now() };
    const rows = rowsOf(answer?.decoded ?? [], this.folder);
    if (rows.length > 0) this.decodedAt = performance.now();
    if (answer?.otherBuilds) rows.push(noteRow(otherBuildNote(answer.otherBuilds)));
    // Each once, and only where it matters: a project that was never built here prints addresses too.
    const news = isCrash || rows.length > 0 ? problems.filter((problem) => !this.toldProblems.includes(problem)) : [];
    this.toldProblems = problems.filter((problem) => news.includes(problem) || this.toldProblems.includes(problem));
    return [...rows, ...news.map(noteRow)];
  }

  private note(text: string): string[] {
    const now = performance.now();
    if (now - (this.notedAt.get(text) ?? -Infinity) < NOTE_PAUSE_MS) return [];
    this.notedAt.set(text, now);
    return [noteRow(withAdvice(text, this.session.advice.decodeAddresses))];
  }
}
