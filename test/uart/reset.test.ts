import assert from 'node:assert/strict';
import { acm, DRIVERS } from './support/drivers';
import { openPorts } from './support/kernel';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('reset');

/** From both lines asserted, as opening leaves them. */
const PRESETS = [
  ['arduino', ['neither', 'DTR+RTS']],
  ['esp32', ['RTS', 'neither']],
  ['esp32-bootloader', ['RTS', 'DTR', 'neither']],
  ['esp32-usb-bootloader', ['neither', 'DTR', 'RTS', 'neither']],
] as const;

for (const [driver, plug] of DRIVERS) {
  test(`${driver}: each preset goes through its states and no other`, async () => {
    const device = await plug();
    const { session } = await connect(device);
    for (const [preset, states] of PRESETS) {
      await session.by('person').setLines({ dtr: true, rts: true });
      await device.chip.takeChanges();
      await session.by('person').resetBoard(preset);
      assert.deepEqual({ preset, states: await device.chip.takeChanges() }, { preset, states });
    }
  });
}

test('the 1200-baud touch drops DTR at 1200, frees the port, and resumes at the old speed', async () => {
  const device = await acm();
  const { session } = await connect(device, { baudRate: 57600 });
  await device.chip.takeChanges();
  await session.by('person').resetBoard('touch1200');
  assert.deepEqual(await device.chip.takeChanges({ withSpeeds: true }), ['1200 baud', 'RTS', 'neither']);
  assert.deepEqual([session.state, openPorts()], ['released', []]);

  await device.unplug();
  const flashed = await acm();
  await session.by('person').resume();
  assert.deepEqual([session.state, (await flashed.chip.state()).speed], ['connected', 57600]);
});

test('closing after a touch does not touch again', async () => {
  const device = await acm();
  const { session } = await connect(device);
  await session.by('person').resetBoard('touch1200');
  await session.by('person').resume();
  await device.chip.takeChanges();
  await session.close();
  assert.deepEqual(await device.chip.takeChanges({ withSpeeds: true }), ['neither']);
});
