import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { portLister } from '../../../src/ports/darwin/discovery';
import { scratchFolder } from '../../support/session';

/** Written in the form of `ioreg -r -l`: a hub, and behind it a two-port adapter with no serial number. */
const registry = (dev) => `+-o Hub@01100000  <class IOUSBHostDevice, id 0x100000a01, registered, matched, active>
  | {
  |   "idVendor" = 1507
  |   "USB Serial Number" = "HUB1"
  | }
  |
  +-o Dual RS232@01120000  <class IOUSBHostDevice, id 0x100000a10, registered, matched, active>
    | {
    |   "idProduct" = 24592
    |   "USB Product Name" = "Dual RS232"
    |   "locationID" = 17956864
    |   "USB Vendor Name" = "FTDI"
    |   "idVendor" = 1027
    | }
    |
    +-o IOUSBHostInterface@0  <class IOUSBHostInterface, id 0x100000a11, registered, matched, active>
    | | {
    | |   "bInterfaceNumber" = 0
    | | }
    | |
    | +-o IOSerialBSDClient  <class IOSerialBSDClient, id 0x100000a12, registered, matched, active>
    |     {
    |       "IOCalloutDevice" = "${dev}/cu.usbserial-0"
    |       "IODialinDevice" = "${dev}/tty.usbserial-0"
    |     }
    |
    +-o IOUSBHostInterface@1  <class IOUSBHostInterface, id 0x100000a13, registered, matched, active>
      | {
      |   "bInterfaceNumber" = 1
      | }
      |
      +-o IOSerialBSDClient  <class IOSerialBSDClient, id 0x100000a14, registered, matched, active>
          {
            "IOCalloutDevice" = "${dev}/cu.usbserial-1"
          }
`;

function machineWith(...names) {
  const dev = scratchFolder();
  const plugIn = (name) => writeFileSync(`${dev}/${name}`, '');
  names.forEach(plugIn);
  const read = vi.fn(() => Promise.resolve({ output: registry(dev), failed: false }));
  return { dev, plugIn, read, list: portLister(dev, read) };
}

test('call-out nodes are listed, each with the identity of its own device and interface', async () => {
  const { dev, list } = machineWith('cu.Bluetooth', 'cu.usbserial-0', 'cu.usbserial-1', 'tty.usbserial-0', 'null');
  const adapterPort = (index) => ({
    path: `${dev}/cu.usbserial-${index}`,
    manufacturer: 'FTDI',
    product: 'Dual RS232',
    usb: { vendorId: '0403', productId: '6010', interface: index, location: '01120000' },
  });
  expect(await list()).toEqual([{ path: `${dev}/cu.Bluetooth` }, adapterPort(0), adapterPort(1)]);
});

test('the registry is read only when the nodes change', async () => {
  const { list, read, plugIn } = machineWith('cu.usbserial-0');
  await Promise.all([list(), list()]);
  expect(read).toHaveBeenCalledTimes(1);
  plugIn('cu.usbserial-1');
  expect(await list()).toHaveLength(2);
  expect(read).toHaveBeenCalledTimes(2);
});

test('a failed read is tried again, but not at once', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const { dev, list, read } = machineWith('cu.usbserial-0');
  read.mockResolvedValueOnce({ output: '', failed: true });
  await list();
  expect(await list()).toEqual([{ path: `${dev}/cu.usbserial-0` }]);
  vi.advanceTimersByTime(3000);
  expect(await list()).toMatchObject([{ usb: { vendorId: '0403' } }]);
  expect(read).toHaveBeenCalledTimes(2);
});
