// Runs a packaged extension.js in plain Node. Of VS Code it imitates only what activation and a session touch.
import Module, { createRequire } from 'node:module';
import { join } from 'node:path';

class EventEmitter {
  private readonly listeners = new Set<(value: unknown) => void>();
  event = (listener) => (this.listeners.add(listener), { dispose: () => this.listeners.delete(listener) });
  fire = (value) => this.listeners.forEach((listener) => listener(value));
  dispose = () => this.listeners.clear();
}

/** Has the given members. Any other can be read, called or constructed, and does nothing. */
function inert(members = {}) {
  return new Proxy(function () {}, {
    get(_, name) {
      if (name in members) return members[name];
      if (name === Symbol.toPrimitive) return () => '';
      return name === 'then' ? undefined : inert();
    },
    set: () => true,
    apply: () => inert(),
    construct: () => inert(),
  });
}

function createTerminal({ pty }) {
  // As xterm.js answers a status query, which the pane takes as an acknowledgement.
  pty.onDidWrite((text: string) => {
    text.match(/\x1b\[5n/g)?.forEach(() => setImmediate(() => pty.handleInput('\x1b[0n')));
  });
  pty.open({ columns: 100, rows: 24 });
  return inert();
}

export function activateBundle(extensionFolder: string) {
  const vscode = {
    EventEmitter,
    window: inert({ createTerminal, activeTerminal: undefined, createTreeView: () => inert({ visible: false }) }),
    workspace: inert({
      isTrusted: true,
      workspaceFolders: undefined,
      getConfiguration: () => ({ get: (_, fallback) => fallback, inspect: () => undefined }),
    }),
  };
  const loader = Module as unknown as { _load(name: string, ...rest: unknown[]): unknown };
  const load = loader._load;
  // The bundle copies the module's own properties, so each must be there by name.
  const names = ['commands', 'debug', 'tasks', 'env', 'Disposable', 'ThemeIcon', 'ThemeColor', 'TreeItem', 'Uri'];
  const others = ['MarkdownString', 'StatusBarAlignment', 'TreeItemCollapsibleState', 'ProgressLocation', 'ViewColumn'];
  const whole = { ...Object.fromEntries([...names, ...others].map((name) => [name, inert()])), ...vscode };
  loader._load = (name, ...rest) => (name === 'vscode' ? whole : load(name, ...rest));

  const main = join(extensionFolder, 'dist/extension.js');
  const extension = createRequire(main)(main);
  const memory = { get: (_, fallback) => fallback, update: () => Promise.resolve() };
  const api = extension.activate(inert({ subscriptions: [], globalState: memory, workspaceState: memory }));
  return { api, deactivate: extension.deactivate };
}
