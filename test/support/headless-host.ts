import type { Assembly, Host } from '../../src/engine';
import { Engine } from '../../src/engine/engine';
import { FEATURES } from '../../src/features/all';
import { ADVICE } from '../../src/workbench/advice';
import { surroundings } from './profiles';

export function memoryStore(values = {}) {
  return {
    get: (key, fallback?) => structuredClone(values[key]) ?? fallback,
    update: (key, value) => Promise.resolve(void (values[key] = JSON.parse(JSON.stringify(value)))),
  };
}

/** The engine with all features, under a host with no window, whose user declines every question. */
export function headlessEngine(overrides: Partial<Host> = {}, present?: (assembly: Assembly) => void) {
  const messages: string[] = [];
  const vault = memoryStore();
  const host: Host = {
    advice: ADVICE,
    userState: memoryStore(),
    workspaceState: memoryStore(),
    secrets: { get: (key) => Promise.resolve(vault.get(key)), store: vault.update },
    choosePort: (matches) => Promise.resolve(matches[0]!),
    surroundings: () => surroundings(),
    writtenProfiles: () => ({ user: {}, workspace: {}, folders: {} }),
    setting: () => undefined,
    ask: () => Promise.resolve(undefined),
    confirm: () => Promise.reject(new Error('The user has declined.')),
    notify: (text) => void messages.push(text),
    withProgress: (_, job) => job({ signal: new AbortController().signal, progress: () => undefined }),
    showSteps: () => ({ show: () => undefined, dispose: () => undefined }),
    ...overrides,
  };
  const engine = new Engine(host, { present: (assembly) => Promise.resolve(present?.(assembly)) }, () =>
    Promise.resolve(FEATURES),
  );
  return { engine, messages };
}
