import { basename } from 'node:path';
import {
  errorMessage,
  isUrl,
  parseNetworkAddress,
  type DeviceQuery,
  type DriverChoice,
  type NetworkAddress,
} from '../ports';
import { DEFAULTS, type Reset, type SessionSettings } from '../session';
import { flowChange, paneTermios, withChange } from '../termios';
import { overlay } from './overlay';
import type { InField, ProfilePart } from './part';
import { buildSchemas, platformField, TARGET_FIELDS, type CheckedProfile } from './schema';
import { firstProblem } from './values';
import { expandPath, expandVariables, type PathOptions, type Surroundings } from './variables';

export type Target =
  | { readonly kind: 'device'; readonly query: DeviceQuery; readonly driver?: DriverChoice }
  | { readonly kind: 'network'; readonly address: NetworkAddress }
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
  readonly reset: Reset | undefined;
  /** What a feature has made of its own fields. */
  settingsOf<Settings>(part: ProfilePart<Settings>): Settings;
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

/** Reads profiles that have the core's fields and those of these parts. */
export class ProfileReader {
  private readonly schema;

  constructor(private readonly parts: readonly ProfilePart[]) {
    this.schema = buildSchemas(parts).profile;
  }

  /** `key` is the profile's name in settings. One given to the API has none. */
  resolve(written: unknown, surroundings: Surroundings, key?: string): ResolvedProfile {
    const parsed = this.schema.safeParse(written);
    if (!parsed.success) {
      const { path, message } = firstProblem(parsed.error.issues);
      throw new ProfileError(key, path.join('.'), message);
    }
    return resolveChecked(forPlatform(parsed.data, surroundings.platform, key), this.parts, surroundings, key);
  }
}

function resolveChecked(
  profile: CheckedProfile,
  parts: readonly ProfilePart[],
  surroundings: Surroundings,
  key: string | undefined,
): ResolvedProfile {
  const inField: InField = (field, compute) => {
    try {
      return compute();
    } catch (error) {
      throw new ProfileError(key, field, errorMessage(error));
    }
  };
  const target = targetOf(profile, surroundings, profile.name ?? key ?? '', inField);
  const { baudRate, frame, flow, dtr, rts, charDelay = 0, lineDelay = 0, autoOpen = false } = profile;
  const name = profile.name ?? key ?? nameOf(target);
  const mode =
    profile.mode ?? DEFAULTS[target.kind === 'demo' || target.kind === 'network' ? 'device' : target.kind].mode;
  const settings: SessionSettings = {
    name,
    port: {
      ...(baudRate && { ospeed: baudRate, ispeed: 0 }),
      ...frame,
      ...(flow && flowChange(flow)),
      ...profile.port,
    },
    lines: { dtr, rts },
    pane: {
      termios: withChange(paneTermios(mode), profile.pane ?? {}),
      lineEnding: profile.lineEnding,
      backspace: profile.backspace ?? 'del',
    },
    pacing: { charDelay, lineDelay },
    reconnect: profile.reconnect ?? true,
    wait: profile.wait ?? autoOpen,
  };
  const expand = (field: string, path: string, options?: PathOptions) =>
    inField(field, () => expandPath(path, surroundings, name, options));
  const ofParts = new Map(parts.map((part) => [part, part.settings(profile as never, expand, inField)]));
  const settingsOf = <Settings>(part: ProfilePart<Settings>) => {
    if (!ofParts.has(part)) throw new Error(`No manifest names the fields ${Object.keys(part.fields).join(', ')}.`);
    return ofParts.get(part) as Settings;
  };
  return { target, settings, autoOpen, reset: profile.reset, settingsOf };
}

function forPlatform(checked: CheckedProfile, platform: NodeJS.Platform, key: string | undefined): CheckedProfile {
  const profile = overlay(checked, checked[platformField(platform)] ?? {});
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
  // Absent for the default, so that a stored digest of the target still fits.
  const driver = profile.driver && profile.driver !== 'auto' && { driver: profile.driver };
  if (usb) return { kind: 'device', query: usb, ...driver };
  if (device) {
    return inField('device', (): Target => {
      const expanded = expand(device);
      if (isUrl(expanded)) return { kind: 'network', address: parseNetworkAddress(expanded) };
      return { kind: 'device', query: specialDeviceName(expanded) ?? path(device), ...driver };
    });
  }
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
  const com = /^(?:\\\\\.\\)?(com(?:[\d*?]|\[[!^]?[\d-]+\])+):?$/i.exec(name)?.[1];
  if (com) return com.toUpperCase();
  return /^(tty[A-Z]+|rfcomm)[\d*?]+$/.test(name) ? `/dev/${name}` : undefined;
}

function nameOf(target: Target): string {
  switch (target.kind) {
    case 'demo':
      return 'Demo board (simulated)';
    case 'program':
      return basename(target.command[0] ?? '');
    case 'network':
      return target.address.authority;
    case 'virtual':
      return basename(target.path);
    case 'device':
      if (typeof target.query !== 'string') {
        const ids = [target.query.vendorId, target.query.productId].filter(Boolean);
        return `USB ${ids.join(':') || 'serial port'}`;
      }
      return target.query.startsWith('/dev/pts/') ? target.query.slice('/dev/'.length) : basename(target.query);
  }
}
