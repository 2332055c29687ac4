import assert from 'node:assert/strict';
import { acm, DRIVERS, receives } from './support/drivers';
import { assertIdle } from './support/idle';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('port flags');

for (const [driver, plug] of DRIVERS) {
  test(`${driver} outlives icanon with an end of file, echo, min 0 and -clocal`, async () => {
    const device = await plug();
    const port = await connect(device);
    await port.stty('icanon');
    // ^D on an empty line is a read of nothing, as a hang-up is.
    await device.send('\x04typo\x15line\n');
    await receives(port, 'line\n');

    await port.stty('-icanon echo');
    await device.send('echo');
    await Promise.all([port.hears('echo'), receives(device, 'echo')]);

    for (const words of ['-echo min 0 time 0', 'min 0 time 5', 'min 1 time 0 -clocal']) {
      await port.stty(words);
      await device.send(words);
      await port.hears(words);
      await assertIdle();
    }
    await port.write(' still there');
    await receives(device, 'echo still there');
    assert.doesNotMatch(port.pane(), /Lost/);
  });
}

test('-clocal opens without a carrier, and outlives losing one', async () => {
  const device = await acm({ listening: false });
  const port = await connect(device, { port: '-clocal' });
  device.listen();
  await port.waitFor('DCD', async () => (await port.session.status()).lines?.dcd);
  device.stopListening();
  await port.shows('the line hung up');
  await port.reaches('connected');
  assert.equal((await port.attributes()).clocal, false);
  device.listen();
  await port.write('again');
  await receives(device, 'again');
});
