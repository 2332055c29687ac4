import type { PortInfo } from '../port';
import { DEVICE_CLASSES, STRUCTS, WIN } from './headers';
import { usbIdentity } from './usb-identity';
import { readHandle, type Win32 } from './win32';

const { SP_DEVINFO_DATA } = STRUCTS;
const TEXT_CHARACTERS = 512;
/** A port, the USB interface that it belongs to, and the whole device. */
const GENERATIONS = 3;

/** One character longer than Windows is told, so that the text always ends. */
const textBuffer = () => Buffer.alloc(2 * (TEXT_CHARACTERS + 1));
const textOf = (buffer: Buffer) => buffer.toString('utf16le').split('\0', 1).join('') || undefined;

function dword(value: number): Buffer {
  const buffer = Buffer.alloc(4);
  buffer.writeUInt32LE(value);
  return buffer;
}

/** Opens no port. The registry names every port, and the device tree describes those that are plug and play. */
export async function listWindowsPorts(win32: Win32): Promise<PortInfo[]> {
  const ports = new Map<string, PortInfo>((await registeredNames(win32)).map((path) => [path, { path }]));
  for (const guid of Object.values(DEVICE_CLASSES)) {
    for (const port of await portsOfClass(win32, Buffer.from(guid, 'hex'))) ports.set(port.path, port);
  }
  return [...ports.values()];
}

async function registeredNames(win32: Win32): Promise<string[]> {
  const opened = Buffer.alloc(8);
  const path = 'HARDWARE\\DEVICEMAP\\SERIALCOMM';
  // The key is absent until the first port appears.
  if ((await win32.call('RegOpenKeyExW', WIN.HKEY_LOCAL_MACHINE, path, 0, WIN.KEY_READ, opened)).value !== 0) return [];
  const key = readHandle(opened);
  const names: string[] = [];
  for (let index = 0; ; index++) {
    const data = textBuffer();
    const [name, nameLength, dataSize] = [textBuffer(), dword(TEXT_CHARACTERS), dword(2 * TEXT_CHARACTERS)];
    const { value } = await win32.call('RegEnumValueW', key, index, name, nameLength, null, null, data, dataSize);
    if (value !== 0 && value !== WIN.ERROR_MORE_DATA) break;
    const text = textOf(data);
    if (value === 0 && text) names.push(text);
  }
  win32.callNow('RegCloseKey', key);
  return names;
}

async function portsOfClass(win32: Win32, guid: Buffer): Promise<PortInfo[]> {
  const { value: set } = await win32.call('SetupDiGetClassDevsW', guid, null, null, WIN.DIGCF_PRESENT);
  if (set === WIN.INVALID_HANDLE_VALUE) return [];
  const device = Buffer.alloc(SP_DEVINFO_DATA.size);
  device.writeUInt32LE(SP_DEVINFO_DATA.size, SP_DEVINFO_DATA.cbSize);
  const ports: PortInfo[] = [];
  for (let index = 0; (await win32.call('SetupDiEnumDeviceInfo', set, index, device)).value; index++) {
    const path = await portName(win32, set, device);
    // Printer ports are of the same class.
    if (path && !path.startsWith('LPT')) ports.push({ path, ...(await describe(win32, set, device)) });
  }
  await win32.call('SetupDiDestroyDeviceInfoList', set);
  return ports;
}

async function portName(win32: Win32, set: number, device: Buffer): Promise<string | undefined> {
  const values = [set, device, WIN.DICS_FLAG_GLOBAL, 0, WIN.DIREG_DEV, WIN.KEY_READ];
  const { value: key } = await win32.call('SetupDiOpenDevRegKey', ...values);
  if (key === WIN.INVALID_HANDLE_VALUE) return undefined;
  const name = textBuffer();
  const { value } = await win32.call('RegQueryValueExW', key, 'PortName', null, null, name, dword(2 * TEXT_CHARACTERS));
  win32.callNow('RegCloseKey', key);
  return value === 0 ? textOf(name) : undefined;
}

async function describe(win32: Win32, set: number, device: Buffer): Promise<Omit<PortInfo, 'path'>> {
  const property = async (code: number) => {
    const text = textBuffer();
    await win32.call('SetupDiGetDeviceRegistryPropertyW', set, device, code, null, text, 2 * TEXT_CHARACTERS, null);
    return textOf(text);
  };
  return {
    product: (await property(WIN.SPDRP_FRIENDLYNAME))?.replace(/\s*\(COM\d+\)$/, ''),
    manufacturer: await property(WIN.SPDRP_MFG),
    driver: await property(WIN.SPDRP_SERVICE),
    usb: usbIdentity(await lineage(win32, device.readUInt32LE(SP_DEVINFO_DATA.DevInst))),
  };
}

async function lineage(win32: Win32, first: number): Promise<string[]> {
  const node = dword(first);
  const ids: string[] = [];
  do {
    const id = textBuffer();
    await win32.call('CM_Get_Device_IDW', node.readUInt32LE(), id, TEXT_CHARACTERS, 0);
    ids.push(textOf(id) ?? '');
  } while (ids.length < GENERATIONS && (await win32.call('CM_Get_Parent', node, node.readUInt32LE(), 0)).value === 0);
  return ids;
}
