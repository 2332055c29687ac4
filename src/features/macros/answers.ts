import { createHash } from 'node:crypto';
import type { Assembly, Host } from '../../engine';
import { Mutex, unlessAborted } from '../../session';
import { secrets } from '../../text/secrets';
import { Dismissed, type Variable } from './variables';

const STORAGE_KEY = 'macroSecrets';

/** Stored by released versions: add fields, and change none. */
interface StoredSecret {
  readonly owner: string;
  readonly profile: string;
  readonly name: string;
  readonly value: string;
}

const profileOf = ({ origin, profile }: Assembly) => origin.key ?? profile.settings.name;

/** With the target, so that no other profile, and no edit of this one, can send the secret somewhere else. */
function ownerOf(assembly: Assembly): string {
  const identity = [assembly.origin.folder, profileOf(assembly), assembly.profile.target];
  return createHash('sha256').update(JSON.stringify(identity)).digest('base64url');
}

/** The values of `${input:…}` and `${secret:…}`. */
export class Answers {
  /** A second question would dismiss the first. */
  private readonly turns = new Mutex();

  constructor(private readonly host: Host) {
    secrets.stored = async () => (await this.stored()).map(({ value }) => value);
  }

  async get(assembly: Assembly, variable: Variable, signal: AbortSignal): Promise<string> {
    const { kind, name } = variable;
    const owner = ownerOf(assembly);
    const known = async () =>
      kind === 'secret'
        ? (await this.stored()).find((one) => one.owner === owner && one.name === name)?.value
        : undefined;
    const askAndKeep = async () => {
      const value = await this.ask(assembly, variable, signal);
      if (kind === 'secret')
        await this.write([...(await this.stored()), { owner, profile: profileOf(assembly), name, value }]);
      return value;
    };
    return (
      (await known()) ??
      unlessAborted(
        this.turns.run(async () => (await known()) ?? askAndKeep()),
        signal,
      )
    );
  }

  async forget(gone: readonly StoredSecret[]): Promise<void> {
    const isGone = ({ owner, name }: StoredSecret) => gone.some((one) => one.owner === owner && one.name === name);
    await this.write((await this.stored()).filter((one) => !isGone(one)));
  }

  async stored(): Promise<StoredSecret[]> {
    return JSON.parse((await this.host.secrets.get(STORAGE_KEY)) ?? '[]') as StoredSecret[];
  }

  private async write(all: readonly StoredSecret[]): Promise<void> {
    await this.host.secrets.store(STORAGE_KEY, JSON.stringify(all));
  }

  private async ask({ session }: Assembly, { kind, name }: Variable, signal: AbortSignal): Promise<string> {
    signal.throwIfAborted();
    const question = { title: name, prompt: `For ${session.name} (${session.address}).`, isSecret: kind === 'secret' };
    const value = await this.host.ask(question, signal);
    signal.throwIfAborted();
    if (value === undefined) throw new Dismissed('Cancelled.');
    return value;
  }
}
