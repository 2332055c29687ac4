import { expect, test } from 'vitest';
import { devicePath } from '../../../src/ports/windows/com-names';
import { environmentBlock, launchFor } from '../../../src/ports/windows/command-line';
import { usbIdentity } from '../../../src/ports/windows/usb-identity';

const HUB = 'USB\\VID_05E3&PID_0610\\5&1&0&1';

test.each([
  ['a board', ['USB\\VID_2341&PID_0043\\8573', HUB], ['2341', '0043', '8573', 0]],
  ['an adapter with no serial number', ['USB\\VID_1A86&PID_7523\\6&2A&0&3', HUB], ['1a86', '7523', undefined, 0]],
  [
    'one port of a composite device',
    ['USB\\VID_303A&PID_1001&MI_02\\7&9&0&0002', 'USB\\VID_303A&PID_1001\\F4:12:FA', HUB],
    ['303a', '1001', 'F4:12:FA', 2],
  ],
  [
    "the second port under FTDI's driver",
    [
      'FTDIBUS\\VID_0403+PID_6010+FT1B\\0000',
      'USB\\VID_0403&PID_6010&MI_01\\7&1&0&0001',
      'USB\\VID_0403&PID_6010\\FT1',
    ],
    ['0403', '6010', 'FT1', 1],
  ],
])('identifies %s', (_, lineage, expected) => {
  const usb = usbIdentity(lineage)!;
  expect([usb.vendorId, usb.productId, usb.serialNumber, usb.interface]).toEqual(expected);
});

test('tells twins apart by their sockets, and takes no Bluetooth port for its radio', () => {
  const twin = (socket) => usbIdentity([`USB\\VID_1A86&PID_7523\\6&2A&0&${socket}`])!.location;
  expect(twin(3)).not.toBe(twin(4));
  expect(usbIdentity(['BTHENUM\\{1101}_LOCALMFG&0002\\7&1', 'BTH\\MS_BTHBRB\\6&1', HUB])).toBeUndefined();
});

test('opens devices by name, and no file or drive', () => {
  expect(['com10:', '\\\\.\\CNCA0', '//./COM3'].map(devicePath)).toEqual([
    '\\\\.\\COM10',
    '\\\\.\\CNCA0',
    '\\\\.\\COM3',
  ]);
  for (const path of ['C:\\notes.txt', '\\\\.\\C:', '/dev/ttyUSB0', '']) expect(devicePath(path)).toBeUndefined();
});

test.each(['%PATH%', 'a" & calc', 'a\nb'])('refuses to pass %j to a batch file', (word) => {
  expect(() => launchFor('C:\\run.cmd', [word], 'cmd.exe')).toThrow('cmd would interpret it');
});

test('sorts the environment, with one value for each name whatever its case', () => {
  expect(environmentBlock({ Path: 'old', a: '1', PATH: 'new' }).toString('utf16le')).toBe('a=1\0PATH=new\0\0\0');
});
