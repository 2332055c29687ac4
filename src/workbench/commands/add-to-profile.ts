import { loadProfiles } from '../../engine/late';
import type { ProfileStore } from '../../engine/profile-store';
import { destinationOf } from '../stored/settings-file';
import type { SessionTerminal } from '../terminals/session-terminal';
import { saveProfile } from './save-profile';

/** Where a named entry of a profile's field will be written. */
export interface Addition {
  /** Absent if the session has no profile yet, which is then saved together with the entry. */
  readonly place?: string;
  /** As settings have it now, which the session may not have taken on. */
  has(name: string): Promise<boolean>;
  /** With no name, it is the whole field. */
  write(name: string | undefined, value: unknown): Promise<void>;
}

const entryAt = (path: readonly string[], name: string | undefined) => [...path, ...(name === undefined ? [] : [name])];

/** Changes nothing else in the profile, and nothing in the session. */
export async function planAddition(
  terminal: SessionTerminal,
  profiles: ProfileStore,
  field: string,
): Promise<Addition> {
  const { fieldHome, mergeLevels, valueAt, withValueAt } = await loadProfiles();
  const stored = (await profiles.all()).find(({ id }) => id === terminal.origin.id);
  if (!stored && terminal.origin.id !== undefined)
    throw new Error(
      `The profile "${terminal.origin.id}" is no longer in settings. Run "Serial TTY: Save as Profile…" first.`,
    );
  if (!stored) {
    const { path } = fieldHome({ user: terminal.origin.written }, field, process.platform);
    return {
      has: () => Promise.resolve(false),
      async write(name, value) {
        const written = withValueAt(terminal.origin.written, entryAt(path, name), value);
        await saveProfile(terminal, profiles, undefined, { written });
      },
    };
  }

  const { level, path } = fieldHome(stored.levels, field, process.platform);
  const destination = destinationOf(level, stored.folder);
  if (!destination) throw new Error(`The settings that hold the profile "${stored.id}" cannot be written now.`);
  return {
    place: `the profile "${stored.key}" in ${destination.label}`,
    has: async (name) => valueAt((await profiles.find(stored.id)).written, [...path, name]) !== undefined,
    async write(name, value) {
      const { origin } = terminal;
      const now = await profiles.find(stored.id);
      const entry = withValueAt(now.levels[destination.level], entryAt(path, name), value);
      const levels = { ...now.levels, [destination.level]: entry };
      // First, so that the session is not offered the addition as an edit.
      terminal.assembly.origin = { ...now, levels, written: mergeLevels(levels) };
      await destination.set([stored.key, ...entryAt(path, name)], value).catch((error: unknown) => {
        terminal.assembly.origin = origin;
        throw error;
      });
    },
  };
}
