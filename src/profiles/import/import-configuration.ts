import { printable } from '../../text/printable';
import { isMinicom, minicomProfiles } from './minicom';
import { readLines } from './read-lines';
import { Notes } from './setting';
import { isTio, tioProfiles } from './tio';

export interface ImportedConfiguration {
  readonly profiles: Record<string, object>;
  /** One line for each setting that was not carried over: its name, its place and the reason. */
  readonly leftOut: string[];
}

/** Reads a tio or minicom file, whatever it is called. Throws unless that gives at least one profile. */
export async function importConfiguration(path: string): Promise<ImportedConfiguration> {
  const lines = await readLines(path);
  const failure = (problem: string) => new Error(printable(`${path} ${problem}`));
  if (lines.some((line) => /^\s*\[env:/.test(line))) {
    throw failure('is a PlatformIO project. Open its folder, and its environments appear as profiles.');
  }
  const read = isMinicom(lines) ? minicomProfiles : isTio(lines) ? tioProfiles : undefined;
  if (!read && lines.some((line) => /^\s*[^\s#;]/.test(line))) {
    throw failure('is not a tio or minicom configuration: it names no serial device or line setting.');
  }

  const notes = new Notes();
  const profiles = read?.(lines, notes, path) ?? [];
  if (profiles.length === 0) throw failure(['has nothing to import.', ...notes.all.slice(0, 3)].join(' '));
  return { profiles: Object.fromEntries(profiles), leftOut: notes.all };
}
