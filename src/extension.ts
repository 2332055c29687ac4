import type * as vscode from 'vscode';
import type { SerialTtyApi } from './api';
import { releaseDuringUploads } from './workbench/auto-release';
import { registerCommands, type Manifest } from './workbench/commands';
import { EditorPanel } from './workbench/editor/editor-panel';
import { followKeySetting } from './workbench/keys';
import { Opener } from './workbench/opener';
import { Panes } from './workbench/panes';
import { offerEditedProfiles } from './workbench/profile-edits';
import { ProfileStore } from './workbench/profile-store';
import { createApi } from './workbench/public-api';
import { Startup } from './workbench/startup';
import { StatusBar } from './workbench/status-bar';
import { registerTerminalProfile } from './workbench/terminal-profile';
import { Tree } from './workbench/tree';

let shutDown: (() => Promise<void>) | undefined;

export function activate(context: vscode.ExtensionContext): SerialTtyApi {
  const panes = new Panes();
  const profiles = new ProfileStore();
  const opener = new Opener(panes, profiles, context.globalState);
  const editor = new EditorPanel(panes, context.extensionUri);
  const startup = new Startup(panes, profiles, opener, context.workspaceState);
  const tree = new Tree(panes, profiles);
  const services = {
    panes,
    profiles,
    opener,
    editor,
    tree,
    memory: context.globalState,
    extensionUri: context.extensionUri,
  };

  context.subscriptions.push(
    panes,
    profiles,
    editor,
    startup,
    new StatusBar(panes),
    followKeySetting(),
    tree,
    registerCommands(services, context.extension.packageJSON as Manifest),
    registerTerminalProfile(services),
    releaseDuringUploads(panes),
    offerEditedProfiles(panes, profiles),
  );
  shutDown = () => {
    startup.dispose();
    return panes.closeAll();
  };
  return createApi(panes, opener);
}

export async function deactivate(): Promise<void> {
  await shutDown?.();
}
