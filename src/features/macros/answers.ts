import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { Mutex, onAbort, unlessAborted } from '../../session';
import type { SessionTerminal } from '../../workbench/terminals/session-terminal';
import { asLabel, asMessage } from '../../workbench/ui/messages';
import { pick } from '../../workbench/ui/prompts';
import { Dismissed, type Variable } from './variables';

const STORAGE_KEY = 'macroSecrets';

/** Stored by released versions: add fields, and change none. */
interface StoredSecret {
  readonly owner: string;
  readonly profile: string;
  readonly name: string;
  readonly value: string;
}

const profileOf = ({ origin, profile }: SessionTerminal) => origin.key ?? profile.settings.name;

/** With the target, so that no other profile, and no edit of this one, can send the secret somewhere else. */
function ownerOf(terminal: SessionTerminal): string {
  const identity = [terminal.origin.folder, profileOf(terminal), terminal.profile.target];
  return createHash('sha256').update(JSON.stringify(identity)).digest('base64url');
}

/** The values of `${input:…}` and `${secret:…}`. */
export class Answers {
  /** A second question would dismiss the first. */
  private readonly turns = new Mutex();

  constructor(private readonly storage: vscode.SecretStorage) {}

  async get(terminal: SessionTerminal, variable: Variable, signal: AbortSignal): Promise<string> {
    const { kind, name } = variable;
    const owner = ownerOf(terminal);
    const stored = async () =>
      kind === 'secret'
        ? (await this.read()).find((one) => one.owner === owner && one.name === name)?.value
        : undefined;
    const askAndKeep = async () => {
      const value = await ask(terminal, variable, signal);
      if (kind === 'secret')
        await this.write([...(await this.read()), { owner, profile: profileOf(terminal), name, value }]);
      return value;
    };
    return (
      (await stored()) ??
      unlessAborted(
        this.turns.run(async () => (await stored()) ?? askAndKeep()),
        signal,
      )
    );
  }

  async storedSecrets(): Promise<string[]> {
    return (await this.read()).map(({ value }) => value);
  }

  async forget(all: boolean): Promise<void> {
    const stored = await this.read();
    if (stored.length === 0) return void vscode.window.showInformationMessage('No secret is stored.');
    const rows = stored.map((one) => ({ label: asLabel(one.name), description: asLabel(one.profile), value: [one] }));
    const gone = all ? stored : await pick('Forget Secret', [...rows, { label: 'All of them', value: stored }]);
    const isGone = ({ owner, name }: StoredSecret) => gone.some((one) => one.owner === owner && one.name === name);
    await this.write((await this.read()).filter((one) => !isGone(one)));
  }

  private async read(): Promise<StoredSecret[]> {
    return JSON.parse((await this.storage.get(STORAGE_KEY)) ?? '[]') as StoredSecret[];
  }

  private async write(all: readonly StoredSecret[]): Promise<void> {
    await this.storage.store(STORAGE_KEY, JSON.stringify(all));
  }
}

async function ask({ session }: SessionTerminal, { kind, name }: Variable, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const dismissal = new vscode.CancellationTokenSource();
  const unsubscribe = onAbort(signal, () => dismissal.cancel());
  const kept = ' It is kept in VS Code\'s secret storage until you run "Serial TTY: Forget Secret…".';
  const options = {
    title: asLabel(name),
    prompt: asMessage(`For ${session.name} (${session.address}).${kind === 'secret' ? kept : ''}`),
    password: kind === 'secret',
    ignoreFocusOut: true,
  };
  try {
    const value = await vscode.window.showInputBox(options, dismissal.token);
    signal.throwIfAborted();
    if (value === undefined) throw new Dismissed('Cancelled.');
    return value;
  } finally {
    unsubscribe();
    dismissal.dispose();
  }
}
