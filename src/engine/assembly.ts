import { Emitter } from '../base/emitter';
import type { LinkRegister } from '../ports';
import type { Levels, ProfilePart, ResolvedProfile } from '../profiles';
import type { TtySession } from '../session';
import type { Host } from './host';

/** Where a session came from: enough to open it again. */
export interface Origin {
  readonly written: unknown;
  /** These are known of one of the profiles in settings. */
  readonly id?: string;
  readonly key?: string;
  readonly folder?: string;
  readonly levels?: Levels;
}

/** What was stored of a session before a reload. Each feature reads its own keys. It is empty for a new session. */
export type Remembered = Readonly<Partial<Record<string, unknown>>>;

/** What one feature keeps for one session. */
export interface Part {
  /** The host shows the session now. */
  presented?(): void;
  /** An edited profile has been applied. */
  profileChanged?(before: ResolvedProfile): void | Promise<void>;
  /** What was changed live, for after a reload. Released versions have stored it, so add keys, and change none. */
  remember?(): Remembered;
  /** For Save as Profile: its fields that can change live, as they stand or as `instead` would have them. */
  liveFields?(instead?: ResolvedProfile): object;
}

export interface Feature<Own extends object = Part> {
  readonly fields: ProfilePart;
  /** It is called for each session, before the first byte is delivered. */
  attach?(assembly: Assembly, remembered: Remembered): (Own & Part) | Promise<Own & Part>;
}

export const feature = <Own extends object>(definition: Feature<Own>): Feature<Own> => definition;

/** What all sessions of one engine have in common. */
export interface Commons {
  readonly host: Host;
  readonly links: LinkRegister;
  /** The engine's one instance of this class. */
  single<T>(Kind: new (host: Host) => T): T;
}

/** A session together with its profile and its features. It outlives the session, until the host removes it. */
export class Assembly {
  /** Live changes are remembered against this: the profile, or what the session was last saved as. */
  baseline: ResolvedProfile;
  private readonly removed = new Emitter();
  readonly onDidRemove = this.removed.event;
  private readonly partsByFeature = new Map<Feature<object>, Part>();
  private removal: Promise<void> | undefined;

  constructor(
    readonly commons: Commons,
    readonly session: TtySession,
    public profile: ResolvedProfile,
    public origin: Origin,
    /** It is not opened again after a reload. */
    readonly isTransient: boolean,
  ) {
    this.baseline = profile;
  }

  get parts(): Part[] {
    return [...this.partsByFeature.values()];
  }

  get isRemoved(): boolean {
    return this.removal !== undefined;
  }

  async attach(features: readonly Feature<object>[], remembered: Remembered): Promise<void> {
    for (const one of features) if (one.attach) this.partsByFeature.set(one, await one.attach(this, remembered));
  }

  partOf<Own extends object>(one: Feature<Own>): Own {
    const part = this.partsByFeature.get(one);
    if (!part) throw new Error(`${this.session.name} was opened without a feature that is needed.`);
    return part as Own;
  }

  /** One object of what each part says. */
  gather(ask: (part: Part) => object | undefined): Remembered {
    return Object.fromEntries(this.parts.flatMap((part) => Object.entries(ask(part) ?? {})));
  }

  async applyProfile(profile: ResolvedProfile): Promise<void> {
    const before = this.profile;
    this.profile = profile;
    this.baseline = profile;
    for (const part of this.parts) await part.profileChanged?.(before);
    await this.session.reconfigure(profile.settings);
  }

  /** Closes the session, and gives up its pane. */
  remove(): Promise<void> {
    this.removal ??= this.session.close().then(() => {
      this.session.pane.dispose();
      this.removed.fire();
      this.removed.dispose();
    });
    return this.removal;
  }
}
