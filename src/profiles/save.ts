import { isDeepStrictEqual } from 'node:util';
import type { UsbIdentity } from '../ports';
import { isObject, LEVELS, mergeLevels, type Level, type Levels } from './collect';
import { overlay } from './overlay';
import type { ResolvedProfile } from './resolve';
import { platformField, TARGET_FIELDS } from './schema';

type Fields = Record<string, unknown>;

export interface SaveRequest {
  readonly name: string;
  readonly level: Level;
  /** What each level has under that name now. */
  readonly existing: Levels;
  /** What the session was opened with. One that was not opened by name has no key and no levels. */
  readonly from: { readonly key?: string; readonly levels?: Levels; readonly written: unknown };
  /** Takes the place of a path that was picked by hand. */
  readonly usb?: UsbIdentity;
  readonly platform: NodeJS.Platform;
  /** What Enter sends while no line ending is set. */
  readonly plainEnter: string;
  /** The fields that a session can change: as they stand, or as `instead` would have them. */
  liveFields(instead?: ResolvedProfile): Fields;
  resolve(written: unknown): ResolvedProfile;
}

export interface SavePlan {
  /** What to write at the level. */
  readonly entry: Fields;
  /** Fields of the user's own settings that stay out of the workspace's files, and that the saved profile lacks. */
  readonly leftOut: string[];
  /** Fields that another level will override. */
  readonly overridden: string[];
}

const asFields = (value: unknown): Fields => (isObject(value) ? value : {});
const filtered = (fields: Fields, keeps: (name: string, value: unknown) => boolean) =>
  Object.fromEntries(Object.entries(fields).filter(([name, value]) => value !== undefined && keeps(name, value)));
const targetOf = (fields: Fields) => filtered(fields, (name) => TARGET_FIELDS.includes(name));

/** The profile that opens a session like this one, with only what this level has to say. */
export function planSave(request: SaveRequest): SavePlan {
  const { name, level, existing, from, platform } = request;
  const ownKey = platformField(platform);
  const here = (fields: Fields) => overlay(fields, asFields(fields[ownKey]));
  const below = asFields(mergeLevels(existing, LEVELS.slice(0, LEVELS.indexOf(level))));
  const source = asFields(from.written);

  let base = carriedOver(request);
  const target = targetOf(here(request.usb ? base : source));
  if (!isDeepStrictEqual(targetOf(here(overlay(below, base))), target)) base = overlay(base, target);

  const fieldsOf = (written: Fields) => {
    try {
      return request.liveFields(request.resolve(written));
    } catch {
      // A level that is broken is reported when it is read.
      return undefined;
    }
  };
  const live = request.liveFields();
  const usual = fieldsOf(target) ?? {};
  const inherited = fieldsOf(overlay(here(below), { ...target, [ownKey]: {} })) ?? usual;
  // No value says "none is set", so the ending that comes to the same stands in.
  if (inherited.lineEnding !== undefined) live.lineEnding ??= request.plainEnter;
  const differs = (other: Fields, field: string) => !isDeepStrictEqual(live[field], other[field]);
  // A field that the level has already stays there, since others may rely on it who lack the levels below.
  const needed = filtered(live, (field) => differs(inherited, field) || (field in here(base) && differs(usual, field)));

  const isNotLive = (field: string) => !(field in live);
  const entry = filtered(
    {
      ...base,
      ...Object.fromEntries(Object.keys(live).map((field) => [field, needed[field]])),
      name: base.name === name ? undefined : base.name,
      // The platform's own fields would otherwise override what is being saved.
      [ownKey]: isObject(base[ownKey]) ? filtered(base[ownKey], isNotLive) : undefined,
    },
    () => true,
  );
  const merged = asFields(mergeLevels({ ...existing, [level]: entry }));
  const result = fieldsOf(merged) ?? live;
  const isLacking = (field: string) => isNotLive(field) && !TARGET_FIELDS.includes(field) && !(field in merged);
  return {
    entry,
    leftOut: Object.keys(filtered(source, (field, value) => isLacking(field) && value !== name)),
    overridden: Object.keys(filtered(live, (field) => differs(result, field))),
  };
}

/** The fields that a session cannot change. The user's own, which can hold a password, never reach a workspace. */
function carriedOver({ name, level, existing, from, usb }: SaveRequest): Fields {
  if (from.key === name) return asFields(existing[level]);
  if (from.levels) {
    const shareable = LEVELS.filter((other) => other !== 'user' || level === 'user');
    return asFields(mergeLevels(from.levels, shareable));
  }
  const identity = usb && filtered({ ...usb }, (field, value) => field !== 'location' && value !== 0);
  return overlay(asFields(from.written), { usb: identity });
}
