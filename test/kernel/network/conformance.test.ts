import { describe, onTestFinished, test } from 'vitest';
import { networkEndpoint, parseNetworkAddress } from '../../../src/ports';
import { PORT_CONFORMANCE, type Rig } from '../../support/port-conformance';
import { startSer2net } from './real-servers';
import { farSide, listen } from './servers';

const open = (device) => networkEndpoint(parseNetworkAddress(device)).open({ unasked: false });

async function throughSer2net(scheme) {
  const { device, far, opened, stop } = await startSer2net(scheme);
  const port = await open(device);
  await opened();
  return { port, far, end: stop };
}

const RIGS: Record<string, () => Promise<Rig>> = {
  async 'raw TCP to a plain socket'() {
    const server = await listen();
    const port = await open(`tcp://127.0.0.1:${server.port}`);
    return { port, far: farSide(await server.client()), end: server.close };
  },
  'raw TCP to ser2net': () => throughSer2net('tcp'),
  'Telnet to ser2net': () => throughSer2net('telnet'),
  'RFC 2217 to ser2net': () => throughSer2net('rfc2217'),
};

describe.each(Object.keys(RIGS))('%s', (kind) => {
  test.each(Object.keys(PORT_CONFORMANCE))('%s', async (title) => {
    const rig = await RIGS[kind]!();
    onTestFinished(() => rig.port.close());
    await PORT_CONFORMANCE[title]!(rig);
  });
});
