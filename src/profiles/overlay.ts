import { TARGET_FIELDS } from './schema';

/** Field by field, except that a new target replaces the old one: a `device` on top of a `usb` is no conflict. */
export function overlay<Base extends object>(base: Base, top: object): Base {
  const given = Object.entries(top).filter(([, value]) => value !== undefined);
  const retargets = given.some(([name]) => TARGET_FIELDS.includes(name));
  const kept = Object.entries(base).filter(([name]) => !(retargets && TARGET_FIELDS.includes(name)));
  return Object.fromEntries([...kept, ...given]) as Base;
}
