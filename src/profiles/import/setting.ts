import { errorMessage } from '../../ports';
import { printable } from '../../text/printable';

export interface Setting {
  readonly key: string;
  readonly value: string;
  /** For messages: `line 4 in [board]`. */
  readonly place: string;
}

export const RUNS_CODE = 'It runs code, which is never imported.';
export const NO_COUNTERPART = 'Profiles have no such setting.';

const LONGEST_NOTE = 400;

/** What was not carried over. A setting that many profiles inherit is listed once. */
export class Notes {
  private readonly lines = new Set<string>();

  get all(): string[] {
    return [...this.lines];
  }

  add(line: string): void {
    this.lines.add(printable(line.length > LONGEST_NOTE ? `${line.slice(0, LONGEST_NOTE)}…` : line));
  }

  /** The value is not repeated: scripts and modem strings hold passwords. */
  leaveOut({ key, place }: Pick<Setting, 'key' | 'place'>, reason: string): void {
    this.add(`${key}, ${place}: ${reason}`);
  }
}

/** Throws the reason why a value cannot be used. `partly` reports a piece of it that is dropped. */
export type Parse<T> = (value: string, partly: (reason: string) => void) => T;

/** The settings of one profile. It remembers which were asked for, so that none is dropped unmentioned. */
export class SettingReader {
  /** Whether any setting had a usable value. */
  foundAny = false;
  private readonly asked = new Set<string>();

  /** Of two settings with one key, the later counts. */
  constructor(
    private readonly settings: readonly Setting[],
    private readonly notes: Notes,
  ) {}

  has(key: string): boolean {
    return this.settings.some((setting) => setting.key === key);
  }

  /** `keys` are one setting's names in several versions. Undefined if it is absent, empty or unusable. */
  read<T>(keys: string | readonly string[], parse: Parse<T>): T | undefined {
    return this.parsed(this.named(keys).at(-1), parse);
  }

  /** For a list that several settings add to. */
  readAll<T>(keys: string | readonly string[], parse: Parse<T[]>): T[] {
    return this.named(keys).flatMap((setting) => this.parsed(setting, parse) ?? []);
  }

  leaveOutRest(reasonFor: (key: string) => string): void {
    for (const setting of this.settings) {
      if (setting.value && !this.asked.has(setting.key)) this.notes.leaveOut(setting, reasonFor(setting.key));
    }
  }

  private named(keys: string | readonly string[]): Setting[] {
    const names = [keys].flat();
    for (const name of names) this.asked.add(name);
    return this.settings.filter(({ key }) => names.includes(key));
  }

  private parsed<T>(setting: Setting | undefined, parse: Parse<T>): T | undefined {
    if (!setting?.value) return undefined;
    try {
      if (setting.value.includes('\ufffd')) throw new Error('It is not valid UTF-8. Save the file as UTF-8.');
      const value = parse(setting.value, (reason) => this.notes.leaveOut(setting, reason));
      this.foundAny ||= value !== undefined;
      return value;
    } catch (error) {
      this.notes.leaveOut(setting, errorMessage(error));
      return undefined;
    }
  }
}
