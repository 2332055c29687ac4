import { Logging } from '../../src/features/log/logging';
import { assertOutlastsStall, parkHost, planFor } from '../support/stall.mjs';
import { DRIVERS } from './support/drivers';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('stall');

for (const [driver, plug] of DRIVERS) {
  test(`${driver}: with the host blocked for 3 s, every line arrives with its own time`, async () => {
    const device = await plug();
    const { session } = await connect(device);
    const [path, plan] = [`/stall-${driver}.log`, planFor(115200)];
    await new Logging(session).set({ path, format: 'text' });
    await device.sendSteadily(plan);
    await assertOutlastsStall(path, plan, parkHost);
  });
}
