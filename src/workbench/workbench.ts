import type * as vscode from 'vscode';
import type { SerialTtyApi } from '../api';
import type { Manifest, Services } from './feature';
import { listPorts } from './late';
import shell from './manifest';
import { Registry } from './registry';
import { registerSideBar } from './side-bar/register';
import { offerEditedProfiles } from './stored/profile-edits';
import { ProfileStore } from './stored/profile-store';
import { Startup } from './stored/startup';
import { Opener } from './terminals/opener';
import { registerPlusMenu } from './terminals/plus-menu';
import { Terminals } from './terminals/terminals';
import { StatusBar } from './ui/status-bar';
import { Tree } from './ui/tree';

/** The extension, made of the shell and these features. */
export function createExtension(features: readonly Manifest[]) {
  const manifests: readonly Manifest[] = [shell, ...features];
  const loadParts = () =>
    Promise.all(manifests.flatMap(({ profileFields }) => profileFields?.().then((module) => module.default) ?? []));
  let shutDown: (() => Promise<void>) | undefined;

  function start(context: vscode.ExtensionContext): { api: SerialTtyApi; ready: Promise<void> } {
    const { globalState: memory, workspaceState, secrets, extensionUri } = context;
    const terminals = new Terminals();
    const profiles = new ProfileStore(loadParts);
    const opener: Opener = new Opener(terminals, profiles, memory, () => registry);
    const tree = new Tree(terminals, profiles);
    const services: Services = { terminals, profiles, opener, tree, memory, secrets, extensionUri };
    const registry = new Registry(manifests, services);
    const startup = new Startup(terminals, profiles, opener, workspaceState);
    context.subscriptions.push(
      terminals,
      profiles,
      tree,
      registry,
      startup,
      new StatusBar(terminals),
      registerPlusMenu(services),
      registerSideBar(manifests, services),
      offerEditedProfiles(terminals, profiles),
    );
    shutDown = () => {
      startup.dispose();
      return terminals.closeAll();
    };
    const api: SerialTtyApi = {
      get sessions() {
        return terminals.live.map(({ api }) => api);
      },
      listPorts,
      open: async (profile) => (await opener.open(profile, { actor: 'script', byExtension: true })).api,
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
