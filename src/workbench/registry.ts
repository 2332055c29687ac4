import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Glue, Manifest, Services } from './feature';
import type { SessionTerminal } from './terminals/session-terminal';
import { CallersFailure, showFailure } from './ui/messages';

/** What the title bar of a terminal in the editor area passes. Its `path` is no file's. */
const isTerminalTab = (argument: unknown) =>
  (argument as Partial<vscode.Uri> | null | undefined)?.scheme === 'vscode-terminal';

/** Registers the features' commands, and loads each one's code when it is first needed. */
export class Registry implements vscode.Disposable {
  private readonly loaded = new Map<Manifest, Promise<Glue>>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly manifests: readonly Manifest[],
    private readonly services: Services,
  ) {
    this.subscriptions = manifests.flatMap((manifest) =>
      Object.keys(manifest.commands).map((id) =>
        vscode.commands.registerCommand(`serialTty.${id}`, (argument: unknown) => this.run(manifest, id, argument)),
      ),
    );
  }

  async start(): Promise<void> {
    const early = this.manifests.filter(({ startsWithWindow }) => startsWithWindow);
    await nextTurn();
    await Promise.all(early.map((manifest) => this.load(manifest).catch(showFailure)));
  }

  loadAll(): Promise<Glue[]> {
    return Promise.all(this.manifests.map((manifest) => this.load(manifest)));
  }

  async attachAll(terminal: SessionTerminal): Promise<void> {
    for (const glue of await this.loadAll()) if (glue.attach) terminal.attachments.push(glue.attach(terminal));
  }

  dispose(): void {
    for (const subscription of this.subscriptions.splice(0)) subscription.dispose();
  }

  private load(manifest: Manifest): Promise<Glue> {
    const loading =
      this.loaded.get(manifest) ??
      manifest.glue().then((module) => {
        const glue = module.default(this.services);
        if (glue.subscription) this.subscriptions.push(glue.subscription);
        return glue;
      });
    this.loaded.set(manifest, loading);
    return loading;
  }

  private async run(manifest: Manifest, id: string, argument: unknown): Promise<string | undefined> {
    try {
      const command = (await this.load(manifest)).commands[id];
      if (!command) throw new Error(`The command serialTty.${id} has no code.`);
      const result = await command(isTerminalTab(argument) ? undefined : argument);
      // As `${command:…}` in a task, text lets the task go on, and nothing cancels it.
      return manifest.commands[id]?.returnsText && typeof result === 'string' ? result : '';
    } catch (error) {
      if (error instanceof CallersFailure) throw error;
      showFailure(error);
      return undefined;
    }
  }
}
