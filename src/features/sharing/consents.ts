import type { Host } from '../../engine';
import { hostAndPort, type ServerAddress } from './address';

/** In the extension's own state, which no workspace can write. */
const KEY = 'shareConsents';
const MOST_KEPT = 100;

/** The addresses beyond loopback that the user has agreed to. */
export class Consents {
  constructor(private readonly host: Host) {}

  async require({ host, port }: ServerAddress, session: string): Promise<void> {
    const address = hostAndPort(host, port);
    if (this.all.includes(address)) return;
    await this.host.confirm(
      `Share ${session} at ${address}? Anyone who can reach that address can read the device and type into it, with no password and no encryption. Your answer is remembered for this address.`,
      'Share',
    );
    await this.host.userState.update(KEY, [address, ...this.all].slice(0, MOST_KEPT));
  }

  async forget(): Promise<void> {
    await this.host.userState.update(KEY, []);
  }

  private get all(): string[] {
    return this.host.userState.get<string[]>(KEY, []);
  }
}
