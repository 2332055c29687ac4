import { feature, type Assembly } from '../../engine';
import { expandPath } from '../../profiles/variables';
import { parseShare, textOf, textToReach, type ShareAddress } from './address';
import { Consents } from './consents';
import fields from './fields';
import { Shares } from './shares';

export function addressFrom(text: unknown, { origin, session, commons }: Assembly): ShareAddress {
  if (typeof text !== 'string' || text.trim() === '')
    throw new Error('Give an address, such as rfc2217://127.0.0.1:4000.');
  return parseShare(text.trim(), (path) => expandPath(path, commons.host.surroundings(origin.folder), session.name));
}

const without = (all: readonly ShareAddress[], others: readonly ShareAddress[]) =>
  all.filter((address) => !others.map(textOf).includes(textOf(address)));

function written(addresses: readonly ShareAddress[]): string | string[] | undefined {
  const texts = addresses.map((address) => address.written ?? textOf(address));
  return texts.length > 1 ? texts : texts[0];
}

/** Stored by released versions: the shares that were added to the profile's, and those of it that were stopped. */
interface RememberedShares {
  readonly sharesAdded?: readonly ShareAddress[];
  readonly sharesStopped?: readonly ShareAddress[];
}

export default feature({
  fields,
  attach(assembly, { sharesAdded = [], sharesStopped = [] }: RememberedShares) {
    const { session, commons } = assembly;
    const shares = new Shares(session, {
      links: commons.links,
      isTrusted: () => commons.host.surroundings().trusted,
      consent: (address) => commons.single(Consents).require(address, session.name),
    });
    const ofProfile = () => assembly.profile.settingsOf(fields);
    let stopped = sharesStopped;
    /** With those of the profile that could not be opened. */
    const wanted = () => [
      ...without(ofProfile(), without(stopped, shares.asked)),
      ...without(shares.asked, ofProfile()),
    ];
    return {
      shares,
      presented: () => shares.want([...without(ofProfile(), stopped), ...sharesAdded]),
      api: {
        share: async (address: string) => textToReach(await shares.add(addressFrom(address, assembly))),
        async stopSharing(address?: string) {
          const before = shares.asked;
          const stopping = shares.stop(address === undefined ? undefined : [addressFrom(address, assembly)]);
          stopped = [...stopped, ...without(before, shares.asked)].filter(
            (one) => without([one], ofProfile()).length === 0,
          );
          session.announce();
          await stopping;
        },
      },
      async profileChanged(before) {
        const old = before.settingsOf(fields);
        await shares.stop(without(old, ofProfile()));
        shares.want(without(ofProfile(), old));
      },
      remember: () => {
        const [added, off] = [without(shares.asked, ofProfile()), without(stopped, shares.asked)];
        return {
          ...(added.length > 0 && { sharesAdded: added }),
          ...(off.length > 0 && { sharesStopped: off }),
        } satisfies RememberedShares;
      },
      liveFields: (instead) => ({ share: written(instead?.settingsOf(fields) ?? wanted()) }),
    };
  },
});
