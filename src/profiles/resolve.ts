import { basename } from 'node:path';
import { errorMessage, isUrl, parseNetworkAddress, type DeviceQuery, type NetworkAddress } from '../ports';
import { DEFAULT_VIEW, DEFAULTS, type Reset, type SessionSettings } from '../session';
import { flowChange, paneTermios, withChange } from '../termios';
import { overlay } from './overlay';
import { platformField, profileSchema, TARGET_FIELDS, type CheckedProfile } from './schema';
import { firstProblem } from './values';
import { expandPath, expandVariables, type Surroundings } from './variables';

export type Target =
  | { readonly kind: 'device'; readonly query: DeviceQuery }
  | { readonly kind: 'network'; readonly address: NetworkAddress }
  | { readonly kind: 'demo' }
  | { readonly kind: 'virtual'; readonly path: string }
  | {
      readonly kind: 'program';
      readonly command: string[];
      readonly cwd: string;
      readonly env: Record<string, string>;
    };

/** Has exactly one of these. */
export interface Macro {
  readonly text?: string;
  readonly hex?: string;
  readonly file?: string;
}

/** A profile that has been checked, with its platform's fields and its variables filled in. */
export interface ResolvedProfile {
  readonly target: Target;
  readonly settings: SessionSettings;
  readonly macros: ReadonlyMap<string, Macro>;
  readonly plot: boolean;
  readonly transfer: CheckedProfile['transfer'];
  readonly baudHint: boolean;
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
  const { view, encoding, timestamps, filter, highlights, charDelay = 0, lineDelay = 0, log } = profile;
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
      view: overlay(DEFAULT_VIEW, { view, encoding, timestamps, filter, highlights }),
    },
    pacing: { charDelay, lineDelay },
    log: log && { ...log, path: inField('log', () => expandPath(log.path, surroundings, name)) },
    reconnect: profile.reconnect ?? true,
    wait: profile.wait ?? autoOpen,
  };
  const macros = Object.entries(profile.macros ?? {}).map(([title, macro]): [string, Macro] => {
    const { file } = macro;
    return [
      title,
      file === undefined ? macro : { file: inField(`macros.${title}`, () => expandPath(file, surroundings, name)) },
    ];
  });
  return {
    target,
    settings,
    macros: new Map(macros),
    plot: profile.plot ?? false,
    transfer: profile.transfer,
    baudHint: profile.baudHint ?? true,
    autoOpen,
    releaseDuring: profile.releaseDuring ?? [],
    reset: profile.reset,
  };
}

type InField = <T>(field: string, compute: () => T) => T;

function check(written: unknown, platform: NodeJS.Platform, key: string | undefined): CheckedProfile {
  const parsed = profileSchema.safeParse(written);
  if (!parsed.success) {
    const { path, message } = firstProblem(parsed.error.issues);
    throw new ProfileError(key, path.join('.'), message);
  }
  const profile = overlay(parsed.data, parsed.data[platformField(platform)] ?? {});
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
  if (device) {
    return inField('device', (): Target => {
      const expanded = expand(device);
      if (isUrl(expanded)) return { kind: 'network', address: parseNetworkAddress(expanded) };
      return { kind: 'device', query: specialDeviceName(expanded) ?? path(device) };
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
