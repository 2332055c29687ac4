import * as vscode from 'vscode';
import type { PortInfo } from '../../ports';
import { printable } from '../../text/printable';
import { listPorts, loadPorts } from '../../engine/late';
import type { SessionTerminal } from '../terminals/session-terminal';
import type { Terminals } from '../terminals/terminals';
import { describePort } from '../../ports/describe-port';
import { whosePorts } from './port-rows';
import type { ProfileStore, StoredProfile } from '../../engine/profile-store';
import { arrangeProfiles, OTHER_ENVIRONMENTS } from './profile-list';
import { stateIcon } from './status-bar';

interface Group {
  readonly title: string;
  readonly children: readonly Node[];
  readonly startsCollapsed?: boolean;
}

/** Commands get these as their argument, so the last two have the shape that they take from anyone. */
type Node =
  | Group
  | SessionTerminal
  | { readonly profile: string; readonly stored: StoredProfile }
  | { readonly device: string; readonly port: PortInfo };

/** The view of sessions, profiles and ports. It watches for plugs only while it is visible. */
export class Tree implements vscode.TreeDataProvider<Node>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView('serialTty.view', { treeDataProvider: this });
  private readonly subscription: vscode.Disposable;
  private stopWatching: Promise<() => void> | undefined;

  constructor(
    private readonly terminals: Terminals,
    private readonly profiles: ProfileStore,
  ) {
    const refresh = () => this.refresh();
    const followVisibility = () => {
      void this.stopWatching?.then((stop) => stop());
      this.stopWatching = this.view.visible ? loadPorts().then(({ watchPorts }) => watchPorts(refresh)) : undefined;
      refresh();
    };
    this.subscription = vscode.Disposable.from(
      this.view,
      this.changed,
      this.view.onDidChangeVisibility(followVisibility),
      terminals.onDidChange(refresh),
      profiles.onDidChange(refresh),
    );
    if (this.view.visible) followVisibility();
  }

  refresh(): void {
    this.changed.fire(undefined);
  }

  async getChildren(node?: Node): Promise<Node[]> {
    if (node) return 'children' in node ? [...node.children] : [];
    const [profiles, ports] = await Promise.all([this.profiles.all(), listPorts()]);
    const remote = whosePorts();
    const groups: Group[] = [
      { title: 'Sessions', children: this.terminals.live },
      { title: 'Profiles', children: profileNodes(profiles) },
      {
        title: remote ? `Ports of ${remote.place}` : 'Ports',
        children: ports.map((port) => ({ device: port.path, port })),
      },
    ];
    return groups.filter(({ children }) => children.length > 0);
  }

  getTreeItem(node: Node): vscode.TreeItem {
    if ('session' in node) return sessionItem(node);
    if ('children' in node) return groupItem(node);
    if ('stored' in node)
      return profileItem(
        node.stored,
        this.terminals.live.find(({ origin }) => origin.id === node.profile),
      );
    const user = this.terminals.live.find(
      ({ session }) => session.state === 'connected' && session.address === node.device,
    );
    return leaf(
      node.device,
      [user && 'in use', describePort(node.port)],
      'circuit-board',
      user ? 'port-in-use' : 'port',
    );
  }

  dispose(): void {
    void this.stopWatching?.then((stop) => stop());
    this.subscription.dispose();
  }
}

function profileNodes(profiles: readonly StoredProfile[]): Node[] {
  const { shown, folded } = arrangeProfiles(profiles);
  const nodeOf = (stored: StoredProfile) => ({ profile: stored.id, stored });
  const others: Group = { title: OTHER_ENVIRONMENTS, children: folded.map(nodeOf), startsCollapsed: true };
  return [...shown.map(nodeOf), ...(folded.length > 0 ? [others] : [])];
}

function groupItem({ title, startsCollapsed }: Group): vscode.TreeItem {
  const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  return { id: title, label: title, collapsibleState: startsCollapsed ? Collapsed : Expanded };
}

function leaf(
  label: string,
  details: readonly (string | undefined)[],
  icon: string,
  contextValue: string,
): vscode.TreeItem {
  const description = printable(details.filter(Boolean).join(' · '));
  const tooltip = `${printable(label)}\n${description}`;
  return { label: printable(label), description, tooltip, iconPath: new vscode.ThemeIcon(icon), contextValue };
}

function sessionItem(terminal: SessionTerminal): vscode.TreeItem {
  const { name, state, condition, address, canRelease } = terminal.session;
  const abilities = ['session', canRelease && 'releasable', state !== 'connected' && 'resumable']
    .filter(Boolean)
    .join(' ');
  return Object.assign(leaf(name, [condition, address], stateIcon(state), abilities), {
    id: `session ${terminal.id}`,
    command: { command: 'serialTty.showPane', title: 'Show Pane', arguments: [terminal] },
  });
}

function profileItem({ id, origin, problem }: StoredProfile, open: SessionTerminal | undefined): vscode.TreeItem {
  if (problem !== undefined) return leaf(id, [problem], 'warning', 'bad-profile');
  return leaf(id, [open?.session.state, origin], 'bookmark', 'profile');
}
