import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { PortInfo } from '../port';
import { runTool, type ToolResult } from './run-tool';

const RETRY_MS = 2000;

type Properties = Partial<Record<string, string>>;

/** Reads ioreg's tree. A port inherits from the entries above it, and the nearest one wins. */
function usbPortsIn(registry: string): PortInfo[] {
  const ports: PortInfo[] = [];
  let ancestry: { depth: number; properties: Properties }[] = [];
  for (const line of registry.split('\n')) {
    const depth = /^[ |]*(?=\+-o )/.exec(line)?.[0].length;
    if (depth !== undefined) {
      ancestry = ancestry.filter((entry) => entry.depth < depth);
      // A device must not take on the serial number or the name of its hub.
      const inherited = line.includes('<class IOUSBHostDevice') ? {} : ancestry.at(-1)?.properties;
      ancestry.push({ depth, properties: { ...inherited } });
    }
    const [, name, value] = /^[ |]*"([^"]+)" = "?(.*?)"?$/.exec(line) ?? [];
    const properties = ancestry.at(-1)?.properties;
    if (!name || !value || !properties) continue;
    properties[name] = value;
    if (name === 'IOCalloutDevice' && properties.idVendor) ports.push(describePort(value, properties));
  }
  return ports;
}

function describePort(path: string, properties: Properties): PortInfo {
  const hex = (name: string, digits: number) =>
    Number(properties[name] ?? 0)
      .toString(16)
      .padStart(digits, '0');
  const usb = {
    vendorId: hex('idVendor', 4),
    productId: hex('idProduct', 4),
    serialNumber: properties['USB Serial Number'] ?? properties.kUSBSerialNumberString,
    interface: properties.bInterfaceNumber ? Number(properties.bInterfaceNumber) : undefined,
    location: properties.locationID && hex('locationID', 8),
  };
  return { path, manufacturer: properties['USB Vendor Name'], product: properties['USB Product Name'], usb };
}

/** The registry is read only when the nodes change, since a waiting session asks many times a second. */
export function portLister(folder: string, readRegistry: () => Promise<ToolResult>): () => Promise<PortInfo[]> {
  let known: { nodes: string; usbPorts: Promise<PortInfo[]> } | undefined;
  let retryAt = Infinity;
  const read = async () => {
    retryAt = Infinity;
    const { output, failed } = await readRegistry();
    if (failed) retryAt = performance.now() + RETRY_MS;
    return usbPortsIn(output);
  };
  return async () => {
    const names = await readdir(folder).catch(() => []);
    const paths = names.filter((name) => name.startsWith('cu.')).map((name) => join(folder, name));
    // Another board can come back under the same name, but as a new node.
    const inodes = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ ino }) => ino,
          () => 0,
        ),
      ),
    );
    const nodes = JSON.stringify([paths, inodes]);
    if (known?.nodes !== nodes || performance.now() > retryAt) known = { nodes, usbPorts: read() };
    const usbPorts = await known.usbPorts;
    return paths.map((path) => usbPorts.find((port) => port.path === path) ?? { path });
  };
}

export const listDarwinPorts = portLister('/dev', () =>
  runTool('/usr/sbin/ioreg', '-r', '-l', '-w0', '-c', 'IOUSBHostDevice'),
);
