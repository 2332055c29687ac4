import * as vscode from 'vscode';
import type { Session } from '../../api';
import { Cancelled } from '../../base/timing';
import type { Assembly } from '../../engine';
import type { Presenter } from '../../engine/engine';
import type { SessionTerminal } from './session-terminal';
import type { Terminals } from './terminals';

interface AllGlue {
  loadAll(): Promise<unknown>;
  attachAll(terminal: SessionTerminal): Promise<void>;
}

type CreateTerminal = (options: vscode.ExtensionTerminalOptions) => Promise<vscode.Terminal>;

/** Gives each of the engine's sessions a terminal, and its face for other extensions. */
export class TerminalPresenter implements Presenter {
  private readonly apis = new WeakMap<Assembly, Session>();

  constructor(
    private readonly terminals: Terminals,
    private readonly glue: () => AllGlue,
  ) {}

  load() {
    return Promise.all([import('./session-terminal'), import('./public-session'), this.glue().loadAll()]);
  }

  /** `createTerminal` is for the terminal's + menu, where VS Code makes the terminal. */
  async present(assembly: Assembly, unasked: boolean, createTerminal?: CreateTerminal): Promise<void> {
    const [{ SessionTerminal }, { createPublicSession }] = await this.load();
    const terminal = new SessionTerminal(assembly);
    await this.glue().attachAll(terminal);
    const { options } = terminal;
    terminal.terminal = createTerminal ? await createTerminal(options) : vscode.window.createTerminal(options);
    if (assembly.isRemoved) throw new Cancelled('The terminal was closed.');
    this.apis.set(assembly, createPublicSession(terminal));
    this.terminals.add(terminal);
    terminal.terminal.show(unasked);
    for (const attachment of terminal.attachments) attachment.shown?.();
    // A program should start at its real size. A device must not wait for a window.
    if (assembly.profile.target.kind === 'program') await terminal.shown;
  }

  apiOf(assembly: Assembly): Session {
    const api = this.apis.get(assembly);
    if (!api) throw new Error(`${assembly.session.name} has no terminal yet.`);
    return api;
  }
}
