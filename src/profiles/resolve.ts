import { basename } from 'node:path';
import { errorMessage, type DeviceQuery } from '../ports';
import { DEFAULTS, type Reset, type SessionSettings } from '../session';
import { flowChange, paneTermios, withChange } from '../termios';
import { overlay } from './overlay';
import { PLATFORM_FIELDS, profileSchema, TARGET_FIELDS, type CheckedProfile } from './schema';
import { firstProblem } from './values';
import { expandPath, expandVariables, type Surroundings } from './variables';

export type Target =
  | { readonly kind: 'device'; readonly query: DeviceQuery }
  | { readonly kind: 'demo' }
  | { readonly kind: 'virtual'; readonly path: string }
  | {
      readonly kind: 'program';
      readonly command: string[];
      readonly cwd: string;
      readonly env: Record<string, string>;
    };

/** A profile that has been checked, with its platform's fields and its variables filled in. */
export interface ResolvedProfile {
  readonly target: Target;
  readonly settings: SessionSettings;
  readonly autoOpen: boolean;
  readonly releaseDuring: readonly string[];
  readonly reset: Reset | undefined;
}

export class ProfileError extends Error {
  constructor(profile: string | undefined, field: string, problem: string) {
    const place = [
      profile !== undefined && `Profile "${profile}"`,
      field && `${profile === undefined ? 'Field' : 'field'} "${field}"`,
    ];
    super(`${place.filter(Boolean).join(', ') || 'Profile'}: ${problem}`);
  }
}

/** `key` is the profile's name in settings. One given to the API has none. */
export function resolveProfile(written: unknown, surroundings: Surroundings, key?: string): ResolvedProfile {
  const profile = check(written, surroundings.platform, key);
  const inField: InField = (field, compute) => {
    try {
      return compute();
    } catch (error) {
      throw new ProfileError(key, field, errorMessage(error));
    }
  };
  const target = targetOf(profile, surroundings, profile.name ?? key ?? '', inField);
  const { baudRate, frame, flow, dtr, rts, autoOpen = false } = profile;
  const mode = profile.mode ?? DEFAULTS[target.kind === 'demo' ? 'device' : target.kind].mode;
  const settings: SessionSettings = {
    name: profile.name ?? key ?? nameOf(target),
    port: {
      ...(baudRate && { ospeed: baudRate, ispeed: 0 }),
      ...frame,
      ...(flow && flowChange(flow)),
      ...profile.port,
    },
    lines: { dtr, rts },
    pane: { termios: withChange(paneTermios(mode), profile.pane ?? {}), lineEnding: profile.lineEnding },
    reconnect: profile.reconnect ?? true,
    wait: profile.wait ?? autoOpen,
  };
  return { target, settings, autoOpen, releaseDuring: profile.releaseDuring ?? [], reset: profile.reset };
}

type InField = <T>(field: string, compute: () => T) => T;

function check(written: unknown, platform: NodeJS.Platform, key: string | undefined): CheckedProfile {
  const parsed = profileSchema.safeParse(written);
  if (!parsed.success) {
    const { path, message } = firstProblem(parsed.error.issues);
    throw new ProfileError(key, path.join('.'), message);
  }
  const field = platform === 'darwin' || platform === 'win32' ? PLATFORM_FIELDS[platform] : PLATFORM_FIELDS.linux;
  const profile = overlay(parsed.data, parsed.data[field] ?? {});
  const targets = Object.entries(profile).filter(
    ([name, value]) => TARGET_FIELDS.includes(name) && (value as unknown) !== undefined,
  );
  if (targets.length === 1) return profile;
  const found = targets.map(([name]) => `"${name}"`).join(' and ');
  throw new ProfileError(key, '', `It needs exactly one of ${TARGET_FIELDS.join(', ')}, and has ${found || 'none'}.`);
}

function targetOf(profile: CheckedProfile, surroundings: Surroundings, name: string, inField: InField): Target {
  const { device, usb, command, virtual, cwd, env = {} } = profile;
  const expand = (text: string) => expandVariables(text, surroundings, name);
  const path = (text: string) => expandPath(text, surroundings, name);
  if (usb) return { kind: 'device', query: usb };
  if (device)
    return { kind: 'device', query: inField('device', () => specialDeviceName(expand(device)) ?? path(device)) };
  if (virtual) return { kind: 'virtual', path: inField('virtual', () => path(virtual)) };
  if (!command) return { kind: 'demo' };
  return {
    kind: 'program',
    command: inField('command', () =>
      command.map((word) => expandVariables(word, surroundings, name, { keepUnknown: true })),
    ),
    cwd: cwd
      ? inField('cwd', () => path(cwd))
      : ((surroundings.trusted ? surroundings.folder : undefined) ?? surroundings.home),
    env: inField('env', () =>
      Object.fromEntries(Object.entries(env).map(([variable, value]) => [variable, expand(value)])),
    ),
  };
}

/** Names that are not relative to a folder. */
function specialDeviceName(name: string): string | undefined {
  const com = /^(?:\\\\\.\\)?(com[\d*?]+):?$/i.exec(name)?.[1];
  if (com) return com.toUpperCase();
  return /^(tty[A-Z]+|rfcomm)[\d*?]+$/.test(name) ? `/dev/${name}` : undefined;
}

function nameOf(target: Target): string {
  switch (target.kind) {
    case 'demo':
      return 'Demo board (simulated)';
    case 'program':
      return basename(target.command[0] ?? '');
    case 'virtual':
      return basename(target.path);
    case 'device':
      if (typeof target.query !== 'string') return `USB ${target.query.vendorId ?? ''}:${target.query.productId ?? ''}`;
      return target.query.startsWith('/dev/pts/') ? target.query.slice('/dev/'.length) : basename(target.query);
  }
}
