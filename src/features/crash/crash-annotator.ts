import { basename } from 'node:path';
import type { Annotation, PlacedAnnotation } from '../../record';
import { withAdvice, type TtySession } from '../../session';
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
export class CrashAnnotator {
  private readonly finder = new LineFinder();
  private readonly questions: QuestionQueue;
  private readonly subscription;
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
    this.subscription = session.reading.annotations.use((entry) => {
      if (entry.kind === 'data') return this.annotate(entry.bytes);
      this.finder.cut();
      return [];
    });
  }

  /** Resolves when the last annotation is known. */
  close(): Promise<void> {
    this.subscription.dispose();
    return this.questions.close();
  }

  private annotate(bytes: Uint8Array): PlacedAnnotation[] {
    const { encoding, pane } = this.session;
    const now = performance.now();
    const regions = this.code && now - this.code.at < REGIONS_MS ? this.code.regions : undefined;
    const placed: PlacedAnnotation[] = [];
    for (const line of this.finder.add(bytes, pane.returnIsNewline, regions)) {
      if (CRASH.test(line.raw)) this.crashUntil = now + CRASH_MS;
      const isCrash = now < this.crashUntil || speaksOfCrash(line.raw);
      const allowance = this.allowances[isCrash ? 'crash' : 'other'];
      if (allowance.refusedAt === now) continue;
      const texts = line.texts(encoding);
      const addresses = texts.flatMap(addressesIn).filter((address) => regions?.includes(regionOf(address)) ?? true);
      const hash = texts.map(hashIn).find(Boolean);
      if (addresses.length === 0 && hash === undefined) continue;
      const bytesAfter = bytes.length - line.end;
      if (allowance.take(Math.max(1, addresses.length), now))
        placed.push({ bytesAfter, annotation: this.ask({ addresses, hash }, isCrash) });
      // A stream of data is no reason for a note.
      else if (isCrash || now - this.decodedAt < NOTE_PAUSE_MS) {
        const rows = this.note(`Addresses come too fast, so some are not decoded.`);
        if (rows.length > 0)
          placed.push({ bytesAfter, annotation: { kind: 'annotation', rows, known: Promise.resolve() } });
      }
    }
    return placed;
  }

  private ask(question: Question, isCrash: boolean): Annotation {
    const annotation: Annotation = {
      kind: 'annotation',
      rows: undefined,
      known: new Promise((resolve) =>
        this.questions.add({
          question,
          tell: (outcome) => {
            annotation.rows = outcome
              ? this.rowsFor(outcome.answer, outcome.reply, isCrash)
              : this.note('The ELF file is still being read, so some addresses are not decoded.');
            resolve();
          },
        }),
      ),
    };
    return annotation;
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
