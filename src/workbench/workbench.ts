import * as vscode from 'vscode';
import type { SerialTtyApi } from '../api';
import { Engine } from '../engine/engine';
import { listPorts } from '../engine/late';
import { Startup } from '../engine/startup';
import type { Manifest, Services } from './feature';
import { createHost } from './host';
import shell from './manifest';
import { Registry } from './registry';
import { registerSideBar } from './side-bar/register';
import { offerEditedProfiles } from './stored/profile-edits';
import { watchProfiles } from './stored/watch-profiles';
import { registerPlusMenu } from './terminals/plus-menu';
import { TerminalPresenter } from './terminals/presenter';
import { Terminals } from './terminals/terminals';
import { StatusBar } from './ui/status-bar';
import { Tree } from './ui/tree';

const loadFeatures = async () => (await import('../features/all')).FEATURES;

/**
 * It runs after activation, which should not wait for the profile schema to load. VS Code asks for trust before it
 * opens any terminal, and that question should not come unasked.
 */
function runWhenTrusted(run: () => void): vscode.Disposable {
  let granted: vscode.Disposable | undefined;
  const timer = setTimeout(() => {
    if (vscode.workspace.isTrusted) run();
    else granted = vscode.workspace.onDidGrantWorkspaceTrust(run);
  });
  return vscode.Disposable.from({ dispose: () => clearTimeout(timer) }, { dispose: () => void granted?.dispose() });
}

/** The extension, made of the shell and these features. */
export function createExtension(features: readonly Manifest[]) {
  const manifests: readonly Manifest[] = [shell, ...features];
  const loadParts = async () => (await loadFeatures()).map(({ fields }) => fields);
  let shutDown: (() => Promise<void>) | undefined;

  function start(context: vscode.ExtensionContext): { api: SerialTtyApi; ready: Promise<void> } {
    const { globalState: memory, extensionUri } = context;
    const terminals = new Terminals();
    const presenter: TerminalPresenter = new TerminalPresenter(terminals, () => registry);
    const engine = new Engine(createHost(context), presenter, loadFeatures);
    const { profiles } = engine;
    const tree = new Tree(terminals, profiles);
    const services: Services = { terminals, profiles, engine, tree, memory, extensionUri };
    const registry = new Registry(manifests, services);
    const startup = new Startup(engine);
    context.subscriptions.push(
      terminals,
      tree,
      registry,
      startup,
      runWhenTrusted(() => void startup.run().catch(engine.report)),
      watchProfiles(() => profiles.changed.fire()),
      new StatusBar(terminals),
      registerPlusMenu(services, presenter),
      registerSideBar(manifests, services),
      offerEditedProfiles(terminals, profiles),
    );
    shutDown = () => {
      startup.dispose();
      return engine.closeAll();
    };
    const api: SerialTtyApi = {
      get sessions() {
        return terminals.live.map(({ assembly }) => presenter.apiOf(assembly));
      },
      listPorts,
      // It is the other extension's to open again after a reload.
      open: async (profile) => presenter.apiOf(await engine.open('script', profile, { isTransient: true })),
    };
    return { api, ready: registry.start() };
  }

  /** VS Code looks for a tool or a kind of task as soon as this resolves. */
  async function activate(context: vscode.ExtensionContext): Promise<SerialTtyApi> {
    const { api, ready } = start(context);
    await ready;
    return api;
  }

  return { manifests, loadParts, start, activate, deactivate: async () => shutDown?.() };
}
