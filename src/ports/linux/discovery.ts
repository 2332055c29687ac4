import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { PortInfo } from '../port';
import { linkTargetName, readAttribute } from './sysfs';

/** Virtual consoles and the like: dozens of entries that are never ports. */
const NEVER_A_PORT = /^(tty\d*|console|ptmx|ttyprintk|[pt]ty[p-za-e][0-9a-f])$/;

/** Reads sysfs alone: it needs no udev, and opening a port to ask would reset the board on it. */
export async function listLinuxPorts(sysfs = '/sys'): Promise<PortInfo[]> {
  const folder = join(sysfs, 'class/tty');
  const names = (await readdir(folder).catch(() => [])).filter((name) => !NEVER_A_PORT.test(name));
  const ports = await Promise.all(names.map((name) => describePort(join(folder, name))));
  return ports.filter((port) => port !== undefined);
}

async function describePort(folder: string): Promise<PortInfo | undefined> {
  const path = `/dev/${basename(folder).replaceAll('!', '/')}`;
  const device = await realpath(join(folder, 'device')).catch(() => undefined);
  // Bluetooth and USB gadget ports are real, yet have no parent device.
  if (!device) return /^\/dev\/(rfcomm|ttyGS)\d+$/.test(path) ? { path } : undefined;
  // The 8250 driver registers ports whether or not a chip answers. Those have type 0.
  if ((await readAttribute(folder, 'type')) === '0') return undefined;
  return { path, driver: await driverName(device), ...(await describeUsb(device)) };
}

/** Since Linux 6.5 two generic `serial-base` devices sit between a UART's tty and its real driver. */
async function driverName(device: string): Promise<string | undefined> {
  const generic = (await linkTargetName(device, 'subsystem')) === 'serial-base';
  return generic ? driverName(dirname(device)) : linkTargetName(device, 'driver');
}

async function describeUsb(device: string): Promise<Omit<PortInfo, 'path'>> {
  let interfaceNumber: string | undefined;
  for (let folder = device; /\/usb\d+\//.test(folder); folder = dirname(folder)) {
    interfaceNumber ??= await readAttribute(folder, 'bInterfaceNumber');
    const vendorId = await readAttribute(folder, 'idVendor');
    if (vendorId === undefined) continue;
    const [productId = '', serialNumber, manufacturer, product] = await Promise.all(
      ['idProduct', 'serial', 'manufacturer', 'product'].map((name) => readAttribute(folder, name)),
    );
    const usbInterface = interfaceNumber === undefined ? undefined : Number.parseInt(interfaceNumber, 16);
    const usb = { vendorId, productId, serialNumber, interface: usbInterface, location: basename(folder) };
    return { manufacturer, product, usb };
  }
  return {};
}
