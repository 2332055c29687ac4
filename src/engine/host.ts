import type { ChoosePort } from '../ports';
import type { Surroundings } from '../profiles';
import type { Advice } from '../session';

/** It keeps values that can be written as JSON, from one run to the next. */
export interface Store {
  get<T>(key: string, fallback: T): T;
  update(key: string, value: unknown): PromiseLike<void>;
}

export interface SecretStore {
  get(key: string): PromiseLike<string | undefined>;
  store(key: string, value: string): PromiseLike<void>;
}

export interface Question {
  readonly title: string;
  readonly prompt: string;
  /** What is typed is hidden, and will be kept among the host's secrets. */
  readonly isSecret: boolean;
}

export interface Tracking {
  readonly signal: AbortSignal;
  /** Without a total, only the count is shown. */
  readonly progress: (done: number, total?: number) => void;
}

export interface StepDisplay {
  show(step: string): void;
  dispose(): void;
}

/** All that the engine needs from outside. Each text that it passes is plain, and may come from a device. */
export interface Host {
  readonly advice: Advice;
  /** One store is the user's own, which no workspace can write, and one belongs to the workspace. */
  readonly userState: Store;
  readonly workspaceState: Store;
  readonly secrets: SecretStore;
  readonly choosePort: ChoosePort;
  /** They say whether the workspace is trusted, and which folders it has. The default `folder` is the first. */
  surroundings(folder?: string): Surroundings;
  /** The profiles as they are written in settings, whether or not those are trusted. Folders go by their paths. */
  writtenProfiles(): { user: unknown; workspace: unknown; folders: Partial<Record<string, unknown>> };
  setting(name: string): unknown;
  /** Resolves to undefined if the user declines, or the signal aborts. */
  ask(question: Question, signal: AbortSignal): Promise<string | undefined>;
  /** Rejects unless the user agrees to the action. */
  confirm(question: string, action: string): Promise<void>;
  notify(text: string, severity: 'info' | 'warning' | 'error'): void;
  /** Both of these let the user cancel. */
  withProgress<T>(title: string, job: (tracking: Tracking) => Promise<T>): Promise<T>;
  showSteps(session: string, cancel: () => void): StepDisplay;
}
