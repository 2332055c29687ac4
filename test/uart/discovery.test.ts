import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { listPorts, watchPorts } from '../../src/ports';
import { until } from '../support/until.mjs';
import { acm, ftdi, receives, uart } from './support/drivers';
import { openProfile } from './support/session';
import { afterTest, suite } from './support/suite';

// The guest has no udev and no udevadm.
const test = suite('discovery');

test('lists USB ports first with their ids, then real UARTs, and no phantom', async () => {
  await ftdi({ serialNumber: 'FT1234' });
  await acm({ serialNumber: 'LEO42' });
  const ports = (await listPorts()).filter(({ path }) => !path.includes('ttyGS'));
  assert.deepEqual(
    ports.map(({ path, driver, product, usb }) => [
      path,
      driver,
      product,
      usb?.vendorId,
      usb?.productId,
      usb?.serialNumber,
    ]),
    [
      ['/dev/ttyACM0', 'cdc_acm', 'Arduino Leonardo', '2341', '8036', 'LEO42'],
      ['/dev/ttyUSB0', 'ftdi_sio', 'QEMU USB SERIAL', '0403', '6001', 'FT1234'],
      ['/dev/ttyS0', 'serial', undefined, undefined, undefined, undefined],
      ['/dev/ttyS1', 'serial', undefined, undefined, undefined, undefined],
    ],
  );
  assert.ok(existsSync('/dev/ttyS2'), 'The guest has no phantom port to leave out.');
});

test('opens no port, which would raise DTR', async () => {
  const devices = [await uart(), await ftdi(), await acm()];
  await listPorts();
  for (const { chip } of devices) assert.deepEqual(await chip.takeChanges(), []);
});

test('reports a plug and an unplug', async () => {
  let listed: string[] = [];
  afterTest(watchPorts(() => void listPorts().then((ports) => (listed = ports.map(({ path }) => path)))));
  const device = await ftdi();
  await until('the port to be listed', () => listed.includes(device.path));
  await device.unplug();
  await until('the port to leave the list', () => !listed.includes(device.path));
});

test('a profile finds its board by USB id or by glob, and asks among several', async () => {
  const [adapter, first, second] = [await ftdi(), await acm(), await acm({ socket: 1, serialNumber: 'OTHER' })];
  await assert.rejects(openProfile({ usb: { vendorId: '2341' } }), new RegExp(`among ${first.path}, ${second.path}`));
  await (await openProfile({ usb: { vendorId: '0x2341', serialNumber: 'OTHER' } })).write('by id');
  await (await openProfile({ device: '/dev/ttyUSB*' })).write('by glob');
  await Promise.all([receives(second, 'by id'), receives(adapter, 'by glob')]);
});
