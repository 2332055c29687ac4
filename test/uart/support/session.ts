import { stripVTControlCharacters } from 'node:util';
import { DeviceEndpoint, DriverPicker, type PortInfo } from '../../../src/ports';
import { TtySession, type ApplyOptions } from '../../../src/session';
import { parseStty } from '../../../src/termios';
import { resolveProfile } from '../../support/profiles';
import { onReceived } from '../../support/traffic';
import { until } from '../../support/until.mjs';
import { afterTest } from './suite';

function refuseToChoose(matches: readonly PortInfo[]): never {
  throw new Error(`The user was asked to choose among ${matches.map(({ path }) => path).join(', ')}.`);
}

/** Opens a profile as the workbench does. Text stands for bytes, as Latin-1. */
export async function openProfile(profile: object) {
  const { target, settings } = resolveProfile(profile);
  if (target.kind !== 'device') throw new Error('The profile must name a device.');
  const drivers = new DriverPicker(target.driver);
  const session = new TtySession(new DeviceEndpoint(target.query, refuseToChoose, undefined, drivers), settings);
  const start = await session.prepare();
  afterTest(() => session.close().finally(() => session.pane.dispose()));

  let [shown, received] = ['', ''];
  session.pane.open((text) => (shown += text));
  onReceived(session, (bytes) => (received += Buffer.from(bytes).toString('latin1')));
  start();

  const pane = () => stripVTControlCharacters(shown);
  const waitFor = (what: string, probe: () => unknown) =>
    until(() => `${what}. The pane:\n${pane().slice(-1000)}`, probe);
  return {
    session,
    pane,
    waitFor,
    received: () => received,
    write: (text: string) => session.by('person').write(Buffer.from(text, 'latin1')),
    stty: (words: string, options?: ApplyOptions) =>
      session.by('person').setAttributes('port', parseStty(words), options),
    attributes: () => session.getAttributes('port'),
    hears: (text: string) => waitFor(`${JSON.stringify(text)} from the port`, () => received.includes(text)),
    shows: (text: string) => waitFor(`"${text}" in the pane`, () => pane().includes(text)),
    reaches: (state: string) => waitFor(`the state ${state}`, () => session.state === state),
  };
}

export type Opened = Awaited<ReturnType<typeof openProfile>>;

export const connect = ({ path }: { path: string }, profile = {}) => openProfile({ device: path, ...profile });
