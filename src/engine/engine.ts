import { Emitter } from '../base/emitter';
import { isCancellation } from '../base/timing';
import type { DeviceIdentity, Endpoint, LinkRegister, LinkStamp } from '../ports';
import { errorMessage, PortError } from '../ports/errors';
import type { ResolvedProfile, Target } from '../profiles';
import type { Actor, SessionSettings } from '../session';
import { Assembly, type Commons, type Feature, type Origin, type Remembered } from './assembly';
import type { Host } from './host';
import { loadProfiles } from './late';
import { ProfileStore } from './profile-store';

const LINKS_KEY = 'virtualLinks';

export interface Request {
  readonly profile: ResolvedProfile;
  readonly origin: Origin;
}

/** How a host shows sessions. */
export interface Presenter {
  /** It is called before a port is opened, so that an open port has nothing left to wait for. */
  load?(): Promise<unknown>;
  /** Gives a new session's pane its screen. With `unasked`, the focus stays where it is. */
  present(assembly: Assembly, unasked: boolean): Promise<void>;
}

export interface OpenOptions {
  /** Nobody has asked just now, so there are no questions. */
  readonly unasked?: boolean;
  readonly isTransient?: boolean;
  /** These two stand in for the usual ones. */
  readonly presenter?: Presenter;
  readonly endpoint?: Endpoint;
  /** This is for a session that comes back after a reload. */
  readonly restored?: {
    readonly identity: DeviceIdentity | undefined;
    readonly released: boolean;
    readonly settings: SessionSettings;
    readonly remembered: Remembered;
  };
}

/** The one way from a profile to a session with all its features, under any host. */
export class Engine implements Commons {
  readonly profiles: ProfileStore;
  readonly links: LinkRegister;
  /** The oldest comes first. Closed ones stay until they are removed. */
  all: readonly Assembly[] = [];
  private readonly changed = new Emitter();
  /** A session has come, gone or changed. */
  readonly onDidChange = this.changed.event;
  private readonly namesOpening = new Set<string>();
  private readonly singles = new Map<unknown, unknown>();

  constructor(
    readonly host: Host,
    private readonly presenter: Presenter,
    private readonly loadFeatures: () => Promise<readonly Feature<object>[]>,
  ) {
    this.profiles = new ProfileStore(host, async () => (await loadFeatures()).map(({ fields }) => fields));
    const stamps = () => host.userState.get<Partial<Record<string, LinkStamp>>>(LINKS_KEY, {});
    this.links = {
      stampOf: (path) => stamps()[path],
      record: async (path, stamp) => host.userState.update(LINKS_KEY, { ...stamps(), [path]: stamp }),
    };
  }

  get live(): Assembly[] {
    return this.all.filter(({ session }) => session.state !== 'closed');
  }

  single<T>(Kind: new (host: Host) => T): T {
    const known = this.singles.get(Kind);
    const instance = known instanceof Kind ? known : new Kind(this.host);
    this.singles.set(Kind, instance);
    return instance;
  }

  /** Takes a profile or its name. */
  async resolve(given: unknown): Promise<Request> {
    if (typeof given !== 'string') {
      const reader = await this.profiles.reader();
      return { profile: reader.resolve(given, this.host.surroundings()), origin: { written: given } };
    }
    const stored = await this.profiles.find(given);
    if (!stored.resolved) throw new Error(stored.problem);
    return { profile: stored.resolved, origin: stored };
  }

  async endpointFor(target: Target, identity?: DeviceIdentity): Promise<Endpoint> {
    const { endpointFor } = await loadProfiles();
    return endpointFor(target, { choose: this.host.choosePort, links: this.links, identity });
  }

  /** The session whose device this path or address leads to, under whichever name that was opened. */
  async sessionAt(place: string, among = this.live): Promise<Assembly | undefined> {
    for (const assembly of among) {
      const { address, endpoint } = assembly.session;
      if (address === place || (await endpoint.isAt?.(place))) return assembly;
    }
    return undefined;
  }

  async open(actor: Actor, given: unknown, options?: OpenOptions): Promise<Assembly> {
    return this.openResolved(actor, await this.resolve(given), options);
  }

  /** The caller can still subscribe before the first byte is delivered. */
  async openResolved(actor: Actor, request: Request, options?: OpenOptions): Promise<Assembly> {
    const { assembly, start } = await this.prepare(actor, request, options);
    start();
    return assembly;
  }

  /** Nothing is delivered until `start` is called. A failure leaves no pane behind, and no port open. */
  async prepare(actor: Actor, { profile, origin }: Request, options: OpenOptions = {}) {
    const { unasked = false, isTransient = false, presenter = this.presenter, restored } = options;
    const [{ TtySession }, features] = await Promise.all([loadProfiles(), this.loadFeatures(), presenter.load?.()]);
    const endpoint = options.endpoint ?? (await this.endpointFor(profile.target, restored?.identity));
    const name = this.freeName(profile.settings.name);
    const sessionHost = { advice: this.host.advice, admit: (by: Actor, place: string) => this.admit(by, place) };
    const session = new TtySession(endpoint, { ...(restored?.settings ?? profile.settings), name }, sessionHost);
    session.onWarning((text) => this.host.notify(text, 'warning'));
    const assembly = new Assembly(this, session, profile, origin, isTransient);
    this.namesOpening.add(name);
    try {
      const start = await session.prepare({ actor, unasked, released: restored?.released, restoring: !!restored });
      await assembly.attach(features, restored?.remembered ?? {});
      await presenter.present(assembly, unasked);
      this.add(assembly);
      return { assembly, start };
    } catch (error) {
      await assembly.remove();
      throw error;
    } finally {
      this.namesOpening.delete(name);
    }
  }

  async closeAll(): Promise<void> {
    await Promise.allSettled(this.all.map(({ session }) => session.close()));
  }

  /** This is for work that nobody waits for. */
  readonly report = (error: unknown): void => {
    if (!isCancellation(error)) this.host.notify(errorMessage(error), 'error');
  };

  private add(assembly: Assembly): void {
    if (assembly.isRemoved) return;
    this.all = [...this.all, assembly];
    assembly.session.onDidChange(() => this.changed.fire());
    assembly.onDidRemove(() => {
      this.all = this.all.filter((other) => other !== assembly);
      this.changed.fire();
    });
    for (const part of assembly.parts) part.presented?.();
    this.changed.fire();
  }

  private async admit(actor: Actor, place: string): Promise<void> {
    const forbidding = this.live.filter(({ session }) => session.refusal(actor, 'open'));
    const veto = (await this.sessionAt(place, forbidding))?.session.refusal(actor, 'open');
    if (veto) throw new PortError(veto.message, 'EBUSY');
  }

  /** Commands and keybindings address a session by its name. */
  private freeName(wanted: string): string {
    const taken = new Set([...this.namesOpening, ...this.live.map(({ session }) => session.name)]);
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted} (${count})`;
    return name;
  }
}
