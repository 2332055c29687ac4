import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { listLinuxPorts } from '../../../src/ports/linux/discovery';
import { watchPorts } from '../../../src/ports/watch-ports';
import { scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';

/** A value that starts with `->` is a link. */
function makeTree(entries) {
  const root = scratchFolder();
  for (const [name, value] of Object.entries<string>(entries)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    if (value.startsWith('->')) symlinkSync(join(root, value.slice(2)), join(root, name));
    else writeFileSync(join(root, name), `${value}\n`);
  }
  return root;
}

test('lists real ports with their USB identity, and no phantom or console', async () => {
  const [hub, device] = ['devices/pci/usb1/1-2', 'devices/pci/usb1/1-2/1-2.4'];
  const sysfs = makeTree({
    'drivers/ftdi_sio/bind': '',
    'drivers/serial/bind': '',
    'bus/serial-base/uevent': '',
    [`${hub}/idVendor`]: '05e3',
    [`${device}/idVendor`]: '0403',
    [`${device}/idProduct`]: '6010',
    [`${device}/serial`]: 'FT123',
    [`${device}/product`]: 'Dual RS232',
    [`${device}/1-2.4:1.1/bInterfaceNumber`]: '01',
    [`${device}/1-2.4:1.1/ttyUSB1/driver`]: '->drivers/ftdi_sio',
    'class/tty/ttyUSB1/device': `->${device}/1-2.4:1.1/ttyUSB1`,
    'devices/pnp/driver': '->drivers/serial',
    'devices/pnp/port/subsystem': '->bus/serial-base',
    'class/tty/ttyS0/device': '->devices/pnp/port',
    'class/tty/ttyS0/type': '4',
    'class/tty/ttyS1/device': '->devices/pnp/port',
    'class/tty/ttyS1/type': '0',
    'class/tty/tty1/dev': '4:1',
    'class/tty/rfcomm0/dev': '216:0',
  });
  expect(await listLinuxPorts(sysfs)).toEqual([
    { path: '/dev/rfcomm0' },
    { path: '/dev/ttyS0', driver: 'serial' },
    {
      path: '/dev/ttyUSB1',
      driver: 'ftdi_sio',
      product: 'Dual RS232',
      usb: { vendorId: '0403', productId: '6010', serialNumber: 'FT123', interface: 1, location: '1-2.4' },
    },
  ]);
});

test('a system without sysfs has no ports, and no error', async () => {
  expect(await listLinuxPorts(scratchFolder())).toEqual([]);
});

test('a new device node is reported', async () => {
  const folder = scratchFolder();
  let changes = 0;
  const stop = watchPorts(() => changes++, folder);
  writeFileSync(join(folder, 'ttyACM0'), '');
  await until('the report', () => changes > 0).finally(stop);
  expect(changes).toBe(1);
});
