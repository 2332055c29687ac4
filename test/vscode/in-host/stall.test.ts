import { FarEnd } from '../../support/far-end';
import { assertOutlastsStall, planFor, sendFromThread } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';
import { afterTest, connect, getApi, inWorkspace, removeAfterTest } from './support';

function openOtherSide(path: string) {
  const far = FarEnd.open(path);
  afterTest(() => far.close());
  return far;
}

/** Each opens a session with these fields, and gives the descriptor that plays its far side. */
const KINDS = {
  device: async (fields) => (await connect(fields)).far,
  async 'virtual port'(fields) {
    const virtual = inWorkspace('ttyStall');
    await (await getApi()).open({ virtual, ...fields });
    return openOtherSide(virtual);
  },
  async program({ log }) {
    const session = await (await getApi()).open({ command: ['sh', '-c', 'tty; exec sleep 1000'], port: 'raw' });
    let said = '';
    session.onData((bytes) => (said += String(bytes)));
    await until('the name of its pty', () => said.endsWith('\n'));
    await session.startLog(log);
    return openOtherSide(said.trim());
  },
};

describe('with the extension host blocked for 3 s', () => {
  for (const [kind, open] of Object.entries(KINDS)) {
    it(`every line of a ${kind} arrives with its own time`, async () => {
      const [path, plan] = [removeAfterTest(inWorkspace('stall.log')), planFor(460800)];
      const far = await open({ log: { path, format: 'text' } });
      await sendFromThread(far.fd, plan);
      await assertOutlastsStall(path, plan);
    });
  }
});
