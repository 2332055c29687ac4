import { errorMessage, type OutputLines, type Port } from '../../ports';
import { difference, namedFields, pickFields, summarize, withChange } from '../../termios';
import type { FieldName, Termios, TermiosChange } from '../../termios';
import type { SessionRecord } from '../../record';
import { Mutex } from '../../base/mutex';
import { PortDiary } from '../diary';
import { judge, nothingHolds, RefusedError, type ApplyResult } from '../../base/apply-result';

/** What the user wants of the port. It outlives each connection, and every new one is given it. */
export interface Wanted {
  attributes: TermiosChange;
  lines: OutputLines;
}

export const namedLines = ({ dtr, rts }: OutputLines): OutputLines => ({
  ...(dtr !== undefined && { dtr }),
  ...(rts !== undefined && { rts }),
});

/**
 * One open port's attributes and modem lines: what it has, kept apart from what is wanted of it.
 * While the two are not meant to differ, wanted follows actual, so that `stty -F` counts as the user's own change.
 */
export class PortSettings {
  /** As last read, for summaries. Anything that must be right reads again. */
  actual: Termios;
  /** Another program may have the port, so what it sets is not ours to keep or to undo. */
  isUnlocked = false;
  /** A close puts back the attributes that were found, and a read can come upon those. */
  isClosing = false;
  readonly diary: PortDiary;
  /** The fields that are to be brought to their wanted values, and the levels that the lines are to be given. */
  private readonly astray = new Set<FieldName>();
  private linesToSet: OutputLines = {};
  /** What a client of a share has set, and the levels that it found. */
  private lent: TermiosChange = {};
  private linesBeforeLoan: OutputLines = {};
  private isUnconfirmed: boolean | undefined;
  private isBreaking = false;
  private isLeased = false;
  /** Each change is a read, a write and a read back. */
  private readonly mutex = new Mutex();

  constructor(
    private readonly port: Port,
    private readonly wanted: Wanted,
    private readonly record: SessionRecord,
    private readonly changed: () => void,
  ) {
    this.actual = port.found;
    this.diary = new PortDiary(port);
  }

  get summary(): string {
    return `${summarize(this.actual)}${this.isUnconfirmed ? ' (unconfirmed)' : ''}`;
  }

  read(): Promise<Termios> {
    return this.mutex.run(async () => {
      const before = this.actual;
      this.diary.readAgain(before, await this.readBack());
      return this.follow();
    });
  }

  /** The user's change. Rejects if nothing of it holds. */
  change(change: TermiosChange): Promise<ApplyResult> {
    return this.mutex.run(async () => {
      const result = await this.commit(change);
      const fields = namedFields(change);
      this.wanted.attributes = { ...this.wanted.attributes, ...pickFields(result.actual, fields) };
      for (const field of fields) this.astray.delete(field);
      this.lent = pickFields(
        this.lent,
        namedFields(this.lent).filter((field) => !fields.includes(field)),
      );
      this.follow();
      this.changed();
      return result;
    });
  }

  changeLines(lines: OutputLines): Promise<void> {
    return this.mutex.run(async () => {
      await this.setLines(lines);
      this.wanted.lines = { ...this.wanted.lines, ...lines };
      this.linesToSet = namedLines({ ...this.linesToSet, ...pickLines(lines, this.linesToSet) });
      this.linesBeforeLoan = { ...this.linesBeforeLoan, ...pickLines(lines, this.linesBeforeLoan) };
      this.changed();
    });
  }

  /** For a new connection. Resolves to warnings: a setting that does not hold leaves the port of use. */
  applyAll(): Promise<string[]> {
    return this.apply(namedFields(this.wanted.attributes));
  }

  /** Gives the port these wanted fields and the wanted lines: now, or when the lease ends. */
  apply(fields: readonly FieldName[]): Promise<string[]> {
    for (const field of fields) this.astray.add(field);
    return this.mutex.run(async () => {
      const { lines } = this.wanted;
      const unlent = (line: keyof OutputLines) => (line in this.linesBeforeLoan ? undefined : lines[line]);
      this.linesToSet = { ...this.linesToSet, ...namedLines({ dtr: unlent('dtr'), rts: unlent('rts') }) };
      this.linesBeforeLoan = { ...this.linesBeforeLoan, ...pickLines(lines, this.linesBeforeLoan) };
      if (this.isLeased) return [];
      const warnings = await this.reconcileAttributes();
      await this.reconcileLines().catch((error: unknown) => warnings.push(errorMessage(error)));
      return warnings;
    });
  }

  /** Resolves once a change that is under way is over. */
  beginLease(): Promise<void> {
    return this.mutex.run(() => Promise.resolve(void (this.isLeased = true)));
  }

  /** For the time of the lease. Fields that the port lacks are passed over, and a pty of ours is left to the software on it. */
  changeForLease(change: TermiosChange): Promise<void> {
    return this.mutex.run(async () => {
      if (this.port.kind !== 'device') return;
      await this.readBack();
      const before = this.follow();
      const fields = changedBy(change, before).filter((field) => !this.port.unable.fields[field]);
      if (fields.length === 0) return;
      // Speed 0 drops both lines, and leaving it raises even those that were low.
      if (change.ospeed === 0) await this.noteRestingLevels({ dtr: false, rts: false });
      if (fields.includes('ospeed') && change.ispeed !== undefined) fields.push('ispeed');
      for (const field of fields) this.astray.add(field);
      await this.commit(pickFields(change, fields), { isTrial: true });
    });
  }

  setLinesForLease(lines: OutputLines): Promise<void> {
    return this.mutex.run(async () => {
      await this.noteRestingLevels(lines);
      await this.setLines(lines);
    });
  }

  /** Where the lines go when the lease ends, in place of where they were. */
  restLinesAt(lines: OutputLines): void {
    this.linesToSet = { ...this.linesToSet, ...namedLines(lines) };
  }

  setBreak(on: boolean): Promise<void> {
    return this.mutex.run(async () => {
      // Noted first: a request that fails may still have reached the device.
      this.isBreaking ||= on;
      await this.port.setBreak(on);
      this.noteBreak(on);
      this.isBreaking = on;
    });
  }

  /** Undoes what the lease has changed. Resolves to warnings. */
  endLease({ leavesAttributes = false } = {}): Promise<string[]> {
    return this.mutex.run(async () => {
      this.isLeased = false;
      return this.restore({ leavesAttributes });
    });
  }

  /** For the time of a loan. What the port refuses shows when it is read. */
  lend(change: TermiosChange): Promise<void> {
    return this.mutex.run(async () => {
      if (this.port.kind !== 'device') return;
      await this.readBack();
      const before = this.follow();
      const able = pickFields(
        change,
        namedFields(change).filter((field) => !this.port.unable.fields[field]),
      );
      this.lent = { ...this.lent, ...able };
      if (changedBy(able, before).length > 0) await this.commit(able, { isTrial: true }).catch(resultOfRefusal);
    });
  }

  lendLines(lines: OutputLines): Promise<void> {
    return this.mutex.run(async () => {
      this.linesBeforeLoan = { ...pickLines(await this.port.getLines(), lines), ...this.linesBeforeLoan };
      await this.setLines(lines);
    });
  }

  /** Resolves to warnings. */
  endLoan(): Promise<string[]> {
    return this.mutex.run(async () => {
      const fields = namedFields(this.lent);
      // Setting what is there already can make an adapter drop bytes.
      const isAsWanted = changedBy(pickFields(this.wanted.attributes, fields), this.actual).length === 0;
      for (const field of isAsWanted ? [] : fields) this.astray.add(field);
      this.linesToSet = { ...this.linesBeforeLoan, ...this.linesToSet };
      this.lent = {};
      this.linesBeforeLoan = {};
      return this.isLeased ? [] : this.restore({ leavesAttributes: false });
    });
  }

  private async restore({ leavesAttributes }: { leavesAttributes: boolean }): Promise<string[]> {
    await this.endBreak();
    const warnings = leavesAttributes ? [] : await this.reconcileAttributes();
    await this.reconcileLines();
    return warnings;
  }

  private noteBreak(isBreaking: boolean): void {
    this.diary.breakSet(isBreaking);
    this.record.addChange({ isBreaking });
  }

  private async endBreak(): Promise<void> {
    if (this.isBreaking)
      await this.port.setBreak(false).then(
        () => this.noteBreak(false),
        () => undefined,
      );
    this.isBreaking = false;
  }

  private async reconcileAttributes(): Promise<string[]> {
    const asked = () => ({ ...this.wanted.attributes, ...this.lent });
    const change = pickFields(asked(), [...this.astray]);
    const fields = [...this.astray];
    const result = fields.length === 0 ? undefined : await this.commit(change).catch(resultOfRefusal);
    for (const field of fields) if (asked()[field] === change[field]) this.astray.delete(field);
    if (result) this.follow();
    return result?.warnings ?? [];
  }

  /** After the attributes, since leaving speed 0 raises both lines. */
  private async reconcileLines(): Promise<void> {
    const lines = this.linesToSet;
    this.linesToSet = {};
    if (Object.keys(lines).length === 0) return;
    const failure = this.port.unable.lines ?? (await this.setLines(lines).catch(errorMessage));
    if (failure) throw new Error(`DTR and RTS were not set. ${failure}`);
  }

  private async setLines(lines: OutputLines): Promise<void> {
    await this.port.setLines(lines);
    this.diary.linesSet(lines);
    this.record.addChange({ lines });
    this.changed();
  }

  private async noteRestingLevels(moving: OutputLines): Promise<void> {
    if (this.port.unable.lines) return;
    this.linesToSet = { ...pickLines(await this.port.getLines(), moving), ...this.linesToSet };
  }

  private follow(): Termios {
    if (this.astray.size > 0 || this.isUnlocked || this.isClosing || namedFields(this.lent).length > 0)
      return this.actual;
    // What this port lacks is still wanted: the profile may also serve another driver or system.
    const { attributes } = this.wanted;
    const lacking = namedFields(attributes).filter((field) => this.port.unable.fields[field]);
    const followed = withChange(this.actual, pickFields(attributes, lacking));
    this.wanted.attributes = followed;
    if (namedFields(difference(withChange(this.actual, attributes), followed)).length > 0) this.changed();
    return this.actual;
  }

  private async readBack(): Promise<Termios> {
    const [before, wasUnconfirmed] = [this.actual, this.isUnconfirmed];
    this.actual = await this.port.getAttributes();
    this.isUnconfirmed = this.port.isUnconfirmed;
    if (namedFields(difference(before, this.actual)).length > 0 || this.isUnconfirmed !== wasUnconfirmed)
      this.changed();
    return this.actual;
  }

  private async commit(change: TermiosChange, { isTrial = false } = {}): Promise<ApplyResult> {
    const { port } = this;
    const before = await port.getAttributes();
    try {
      if (namedFields(change).length > 0) await port.setAttributes(change);
    } catch (error) {
      this.diary.notApplied(change, error, isTrial);
      throw error;
    }
    let result = judge(change, await this.readBack());

    const asked = withChange(before, change);
    const isSplit = asked.ispeed !== 0 && asked.ispeed !== asked.ospeed;
    if (isSplit && result.refusals.some(({ field }) => field === 'ispeed')) {
      // POSIX: when a pair of speeds is not supported, neither changes. Linux would set both to the output speed.
      await port.setAttributes({ ispeed: before.ispeed, ospeed: before.ospeed });
      result = judge(change, await this.readBack());
    } else if (change.ospeed !== undefined) {
      result = judge(change, result.actual, await port.realSpeed(result.actual.ospeed));
    }
    const reasons = result.refusals.flatMap(({ field }) => port.unable.fields[field] ?? []);
    // A port with no speed has no driver, and no actual values to set against those asked for.
    const isBare = port.kind !== 'program' && port.unable.fields.ospeed !== undefined;
    if (isBare && reasons.length > 0) result.warnings.length = 0;
    result.warnings.push(...new Set(reasons));
    if (port.complaint) result.warnings.push(port.complaint);
    else if (port.isUnconfirmed)
      result.warnings.push('The server has not confirmed the settings, so they may not hold.');
    this.diary.applied(change, result.actual, result.warnings, isTrial);
    if (nothingHolds(change, result)) throw new RefusedError(result);
    return result;
  }
}

const changedBy = (change: TermiosChange, before: Termios): FieldName[] =>
  namedFields(difference(before, withChange(before, change)));

/** The levels of `source`, for the lines that `which` names. */
function pickLines(source: OutputLines, which: OutputLines): OutputLines {
  const level = (line: keyof OutputLines) => (which[line] === undefined ? undefined : source[line]);
  return namedLines({ dtr: level('dtr'), rts: level('rts') });
}

function resultOfRefusal(error: unknown): ApplyResult {
  if (error instanceof RefusedError) return error.result;
  throw error;
}
