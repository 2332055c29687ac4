import type { StoredProfile } from '../../engine/profile-store';
import { asLabel } from './messages';
import { pick, type Choice } from './prompts';

export const OTHER_ENVIRONMENTS = 'Other environments';
/** So few are not worth a further click. */
const MOST_SPARE_SHOWN = 8;

/** PlatformIO's default environments come first. The rest of a large project go behind one entry. */
export function arrangeProfiles(profiles: readonly StoredProfile[]): Record<'shown' | 'folded', StoredProfile[]> {
  const ranked = (rank: StoredProfile['rank']) => profiles.filter((profile) => profile.rank === rank);
  const [first, spare] = [[...ranked('default'), ...ranked('plain')], ranked('spare')];
  return spare.length > MOST_SPARE_SHOWN
    ? { shown: first, folded: spare }
    : { shown: [...first, ...spare], folded: [] };
}

/** Resolves to a profile's id, or to the value of one of the `further` rows. */
export async function pickProfile<T = never>(
  title: string,
  profiles: readonly StoredProfile[],
  further: readonly Choice<T>[] = [],
): Promise<string | T> {
  const { shown, folded } = arrangeProfiles(profiles);
  const unfold = Symbol();
  const entry = { label: `$(list-flat) ${OTHER_ENVIRONMENTS}…`, description: `${folded.length} in platformio.ini` };
  const chosen = await pick<string | T | typeof unfold>(title, [
    ...shown.map(profileRow),
    ...(folded.length > 0 ? [{ ...entry, value: unfold } as const] : []),
    ...further,
  ]);
  return chosen === unfold ? pick(OTHER_ENVIRONMENTS, folded.map(profileRow)) : chosen;
}

function profileRow({ id, origin, problem }: StoredProfile): Choice<string> {
  return {
    label: `$(${problem ? 'warning' : 'bookmark'}) ${asLabel(id)}`,
    description: origin,
    detail: problem && asLabel(problem),
    value: id,
  };
}
