import type { PortInfo } from './port';

export function describePort({ manufacturer, product, driver, usb, bluetooth }: PortInfo): string {
  const maker = manufacturer && !product?.startsWith(manufacturer) ? manufacturer : undefined;
  const name = [maker, product].filter(Boolean).join(' ') || driver;
  const mark = bluetooth === 'incoming' && 'incoming: waits for a device to connect';
  return [mark, name, usb && `${usb.vendorId}:${usb.productId}`, usb?.serialNumber].filter(Boolean).join(' · ');
}
