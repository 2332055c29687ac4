import * as vscode from 'vscode';
import type { DeviceIdentity, LinkRegister, LinkStamp } from '../ports';
import type { ResolvedProfile } from '../profiles';
import type { SessionSettings } from '../session';
import { asMessage } from './messages';
import { startTools } from './pane-tools';
import type { Origin, Pane } from './pane';
import type { Panes } from './panes';
import { chooseAmong } from './port-rows';
import { loadProfiles } from './late';
import { surroundings, type ProfileStore } from './profile-store';

const LINKS_KEY = 'virtualLinks';

export interface OpenOptions {
  /** For the terminal's + menu, where VS Code makes the terminal. */
  readonly createTerminal?: (options: vscode.ExtensionTerminalOptions) => Promise<vscode.Terminal>;
  /** Nobody asked just now: no questions, and the focus stays where it is. */
  readonly unasked?: boolean;
  /** For a session that comes back after a reload. */
  readonly restored?: {
    readonly identity: DeviceIdentity | undefined;
    readonly released: boolean;
    adjust(settings: SessionSettings): SessionSettings;
  };
}

/** The one way from a profile to a pane, for commands and the API alike. */
export class Opener {
  private readonly namesOpening = new Set<string>();
  private readonly links: LinkRegister;

  constructor(
    private readonly panes: Panes,
    private readonly profiles: ProfileStore,
    memory: vscode.Memento,
  ) {
    const stamps = () => memory.get<Partial<Record<string, LinkStamp>>>(LINKS_KEY, {});
    this.links = {
      stampOf: (path) => stamps()[path],
      record: async (path, stamp) => memory.update(LINKS_KEY, { ...stamps(), [path]: stamp }),
    };
  }

  /** Takes a profile or its name. A failure leaves no pane behind. */
  async open(request: unknown, options: OpenOptions = {}): Promise<Pane> {
    const { profile, origin } = await this.resolve(request);
    const [{ endpointFor, Session }, { Pane }] = await Promise.all([loadProfiles(), import('./pane')]);
    const name = this.freeName(profile.settings.name);
    this.namesOpening.add(name);
    try {
      const settings = { ...(options.restored?.adjust(profile.settings) ?? profile.settings), name };
      const endpoint = endpointFor(profile.target, {
        choose: chooseAmong,
        links: this.links,
        identity: options.restored?.identity,
      });
      const session = new Session(endpoint, settings);
      session.onWarning((text) => void vscode.window.showWarningMessage(asMessage(text)));
      const start = await session.prepare({
        unasked: options.unasked,
        released: options.restored?.released,
        restoring: options.restored !== undefined,
      });

      const pane = new Pane(session, profile, origin);
      pane.terminal = options.createTerminal
        ? await options.createTerminal(pane.options)
        : vscode.window.createTerminal(pane.options);
      this.panes.add(pane);
      pane.terminal.show(options.unasked);
      await startTools(pane);
      // A program should start at its real size. A device must not wait for a window.
      if (profile.target.kind === 'program') await pane.shown;
      // Last, so that the caller can subscribe before the first byte is read.
      start();
      return pane;
    } finally {
      this.namesOpening.delete(name);
    }
  }

  private async resolve(request: unknown): Promise<{ profile: ResolvedProfile; origin: Origin }> {
    if (typeof request !== 'string') {
      const { resolveProfile } = await loadProfiles();
      return { profile: resolveProfile(request, surroundings()), origin: { written: request } };
    }
    const { id, written, resolved, problem } = await this.profiles.find(request);
    if (!resolved) throw new Error(problem);
    return { profile: resolved, origin: { profileId: id, written } };
  }

  /** Commands and keybindings address a session by its name. */
  private freeName(wanted: string): string {
    const taken = new Set([...this.namesOpening, ...this.panes.live.map(({ session }) => session.name)]);
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted} (${count})`;
    return name;
  }
}
