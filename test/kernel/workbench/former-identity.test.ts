import { expect, test, vi } from 'vitest';
import * as discovery from '../../../src/ports/linux/discovery';
import { describePort } from '../../../src/ports/describe-port';
import { state } from '../../support/fake-vscode';
import { createFarEnd } from '../../support/session';
import { openWindow } from './window';

vi.mock('../../../src/ports/linux/discovery');

const MODEL = { vendorId: '1a86', productId: '7523' };

/** Two ports, listed as each system lists them now, with what earlier versions said of each. */
const LISTINGS = {
  Windows: [1, 2].map((socket) => ({
    usb: { ...MODEL, interface: 0, location: `PCIROOT(0)#USBROOT(0)#USB(${socket})` },
    formerly: { location: `5&2A0C&0&${socket}` },
  })),
  macOS: [0, 2].map((control) => ({
    usb: { ...MODEL, interface: control, location: '01100000' },
    formerly: { interface: control + 1 },
  })),
};

function plugIn(system: string) {
  const fars = [createFarEnd(), createFarEnd()];
  const ports = LISTINGS[system].map((port, index) => ({ ...port, path: fars[index]!.path }));
  vi.mocked(discovery.listLinuxPorts).mockImplementation(() => Promise.resolve([...ports]));
  return { fars, former: ports.map(({ usb, formerly }) => ({ ...usb, ...formerly })) };
}

test.each(Object.keys(LISTINGS))('a session that an earlier version stored on %s gets its own port', async (system) => {
  const { fars, former } = plugIn(system);
  const twinLocations = system === 'Windows' ? [former[0].location] : [];
  const identity = { path: '/no-such-dev/port', usb: former[1], twinLocations };
  const stored = {
    workspaceState: { sessions: [{ request: 'board', released: false, port: '', pane: '', lines: {}, identity }] },
  };
  const user = { board: { usb: { ...MODEL, interface: former[1].interface } } };
  await openWindow({ profiles: { user }, stored }).connected('board');
  expect(fars.map((far) => far.isLocked())).toEqual([false, true]);
});

test.each(Object.keys(LISTINGS))(
  'a speed that an earlier version stored on %s is offered, and kept once',
  async (system) => {
    const { fars, former } = plugIn(system);
    const devices = former.map((usb, index) => ({
      key: `1a86:7523:${usb.location}:${usb.interface}`,
      path: 'elsewhere',
      baudRate: [9600, 57600][index],
    }));
    const window = openWindow({ stored: { globalState: { devices } } });
    await window.command('openPort', fars[1]!.path);
    expect(fars[1]!.flags()).toContain('57600');
    expect(window.globalState.get('devices', []).map(({ baudRate }) => baudRate)).toEqual([57600, 9600]);
  },
);

test('only an incoming Bluetooth port is marked in the lists', () => {
  const port = { path: 'COM5', product: 'Standard Serial over Bluetooth link' };
  expect(describePort({ ...port, bluetooth: 'incoming' })).toMatch(/^incoming: waits for a device.* · Standard/);
  expect(describePort({ ...port, bluetooth: 'outgoing' })).toBe(port.product);
});

test('Save as Profile names interface 0 where the device has other ports', async () => {
  const { fars } = plugIn('macOS');
  const window = openWindow();
  await window.api.open({ usb: { ...MODEL, interface: 0 } });
  await window.command('saveProfile', { name: 'first', target: 'user' });
  expect([fars[0]!.isLocked(), state.profiles.user]).toEqual([true, { first: { usb: { ...MODEL, interface: 0 } } }]);
});
