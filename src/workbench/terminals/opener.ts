import * as vscode from 'vscode';
import type { DeviceIdentity, LinkRegister, LinkStamp } from '../../ports';
import type { ResolvedProfile } from '../../profiles';
import type { Actor, SessionSettings } from '../../session';
import { PortError } from '../../ports/errors';
import { Cancelled } from '../../base/timing';
import { ADVICE } from '../advice';
import { loadProfiles } from '../late';
import { surroundings, type ProfileStore } from '../stored/profile-store';
import { asMessage } from '../ui/messages';
import { chooseAmong } from '../ui/port-rows';
import type { Remembered } from './attachment';
import type { Origin, SessionTerminal } from './session-terminal';
import type { Terminals } from './terminals';

const LINKS_KEY = 'virtualLinks';

export interface Request {
  readonly profile: ResolvedProfile;
  readonly origin: Origin;
}

export interface OpenOptions {
  /** The default is the person. */
  readonly actor?: Actor;
  /** For the terminal's + menu, where VS Code makes the terminal. */
  readonly createTerminal?: (options: vscode.ExtensionTerminalOptions) => Promise<vscode.Terminal>;
  /** Nobody asked just now: no questions, and the focus stays where it is. */
  readonly unasked?: boolean;
  readonly byExtension?: boolean;
  /** For a session that comes back after a reload. */
  readonly restored?: {
    readonly identity: DeviceIdentity | undefined;
    readonly released: boolean;
    readonly settings: SessionSettings;
    readonly remembered: Remembered;
  };
}

export interface Features {
  loadAll(): Promise<unknown>;
  attachAll(terminal: SessionTerminal, remembered: Remembered): Promise<void>;
}

/** The one way from a profile to a terminal, for commands and the API alike. */
export class Opener {
  private readonly namesOpening = new Set<string>();
  readonly links: LinkRegister;

  constructor(
    private readonly terminals: Terminals,
    private readonly profiles: ProfileStore,
    memory: vscode.Memento,
    private readonly features: () => Features,
  ) {
    const stamps = () => memory.get<Partial<Record<string, LinkStamp>>>(LINKS_KEY, {});
    this.links = {
      stampOf: (path) => stamps()[path],
      record: async (path, stamp) => memory.update(LINKS_KEY, { ...stamps(), [path]: stamp }),
    };
  }

  /** Takes a profile or its name. */
  async open(given: unknown, options?: OpenOptions): Promise<SessionTerminal> {
    return this.openResolved(await this.resolve(given), options);
  }

  async resolve(given: unknown): Promise<Request> {
    if (typeof given !== 'string')
      return { profile: (await this.profiles.reader()).resolve(given, surroundings()), origin: { written: given } };
    const stored = await this.profiles.find(given);
    if (!stored.resolved) throw new Error(stored.problem);
    return { profile: stored.resolved, origin: stored };
  }

  /** A failure leaves no terminal behind, and no port open. */
  async openResolved({ profile, origin }: Request, options: OpenOptions = {}): Promise<SessionTerminal> {
    const { actor, unasked, restored, byExtension = false } = options;
    const [{ endpointFor, TtySession }, { SessionTerminal }] = await Promise.all([
      loadProfiles(),
      import('./session-terminal'),
      this.features().loadAll(),
    ]);
    const name = this.freeName(profile.settings.name);
    const endpoint = endpointFor(profile.target, {
      choose: chooseAmong,
      links: this.links,
      identity: restored?.identity,
    });
    const session = new TtySession(
      endpoint,
      { ...(restored?.settings ?? profile.settings), name },
      { advice: ADVICE, admit: (by, place) => this.admit(by, place) },
    );
    session.onWarning((text) => void vscode.window.showWarningMessage(asMessage(text)));
    const terminal = new SessionTerminal(session, profile, origin, byExtension);
    this.namesOpening.add(name);
    try {
      const start = await session.prepare({
        actor,
        unasked,
        released: restored?.released,
        restoring: restored !== undefined,
      });
      await this.features().attachAll(terminal, restored?.remembered ?? {});
      await this.show(terminal, options);
      // Last, so that the caller can subscribe before the first byte is delivered.
      start();
      return terminal;
    } catch (error) {
      await terminal.remove();
      throw error;
    } finally {
      this.namesOpening.delete(name);
    }
  }

  private async show(terminal: SessionTerminal, { createTerminal, unasked }: OpenOptions): Promise<void> {
    const { options } = terminal;
    terminal.terminal = createTerminal ? await createTerminal(options) : vscode.window.createTerminal(options);
    if (terminal.isRemoved) throw new Cancelled('The terminal was closed.');
    this.terminals.add(terminal);
    terminal.terminal.show(unasked);
    for (const attachment of terminal.attachments) attachment.shown?.();
    // A program should start at its real size. A device must not wait for a window.
    if (terminal.profile.target.kind === 'program') await terminal.shown;
  }

  private async admit(actor: Actor, place: string): Promise<void> {
    for (const { session } of this.terminals.live) {
      const veto = session.refusal(actor, 'open');
      if (veto && (await session.endpoint.isAt?.(place))) throw new PortError(veto.message, 'EBUSY');
    }
  }

  /** Commands and keybindings address a session by its name. */
  private freeName(wanted: string): string {
    const taken = new Set([...this.namesOpening, ...this.terminals.live.map(({ session }) => session.name)]);
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted} (${count})`;
    return name;
  }
}
