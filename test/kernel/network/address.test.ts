import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasNoSpeed } from '../../../src/ports';
import { isHostAndPort } from '../../../src/ports/network/address';
import { resolveProfile, surroundings } from '../../support/profiles';
import { openSession, scratchFolder, socket } from '../../support/session';

const resolve = (device, env = {}) => resolveProfile({ device }, surroundings({ env }));

test.each([
  ['tcp://127.0.0.1:4000', { protocol: 'tcp', host: '127.0.0.1', port: 4000 }],
  ['socket://localhost:23/', { protocol: 'tcp', host: 'localhost', port: 23, label: 'socket://localhost:23' }],
  ['RFC2217://[::1]:65535', { protocol: 'rfc2217', host: '::1', port: 65535, label: 'rfc2217://[::1]:65535' }],
  ['telnet://localhost', { protocol: 'telnet', host: 'localhost', port: 23 }],
  ['socket://localhost:1?logging=debug', { label: 'socket://localhost:1', assumesControl: false }],
  [
    'rfc2217://localhost:1?ign_set_control&poll_modem&timeout=1.5',
    { assumesControl: true, pollsModem: true, timeoutMs: 1500 },
  ],
])('%s is an address', (device, address) => expect(resolve(device).target).toMatchObject({ kind: 'network', address }));

test.each([
  ['tcp://localhost', 'needs a port from 1 to 65535'],
  ['tcp://localhost:0', 'needs a port'],
  ['tcp://localhost:65536', 'needs a port'],
  ['tcp://localhost:telnet', 'needs a port'],
  ['tcp://:4000', 'has no valid host'],
  ['tcp://local host:4000', 'has no valid host'],
  ['tcp://[localhost]:4000', 'has no valid host'],
  ['tcp://::1:4000', 'an IPv6 address goes in brackets'],
  ['tcp://me@localhost:4000', 'has more than a host and a port'],
  ['rfc2217://localhost:4000/ttyUSB0', 'has more than a host and a port'],
  ['rfc2217://localhost:4000?timeout=soon', 'takes seconds'],
  ['ssh://localhost:22', 'ssh:// is not supported'],
])('%s is an error in the profile', (device, problem) => {
  expect(() => resolve(device)).toThrow(new RegExp(`^Field "device": .*${problem}`));
});

test('an address can come from a variable, and names the session', () => {
  expect(resolve('${env:BOARD}', { BOARD: 'tcp://localhost:4000' }).settings.name).toBe('localhost:4000');
});

test('raw TCP and Telnet have no speed to ask for', () => {
  const devices = ['tcp://localhost:1', 'SOCKET://localhost:1', 'telnet://localhost', 'rfc2217://localhost:1', 'tcp'];
  expect(devices.map(hasNoSpeed)).toEqual([true, true, true, false, false]);
});

test.each(['COM[13]', 'com1[0-9]'])('%s is a COM name, and no relative path', (device) => {
  expect(resolve(device).target).toEqual({ kind: 'device', query: device.toUpperCase() });
});

test('a host and a port are told from a path, and from a port with its speed', () => {
  const addresses = ['localhost:4000', '127.0.0.1:23', '[::1]:4000', 'my-bridge.local:8880'];
  const others = ['COM3:9600', 'ttyUSB0:9600', '/dev/a:1', 'localhost', 'localhost:70000', 'tcp://localhost:1'];
  expect([...addresses, ...others].filter(isHostAndPort)).toEqual(addresses);
});

test.each(['localhost:4000', '[::1]:4000'])('%s in a profile is answered with the schemes', async (device) => {
  await expect(openSession({ device })).rejects.toThrow(`tcp://${device}, telnet://${device} or rfc2217://${device}`);
});

test('a glob in the folder still finds a device whose name ends like a host and port', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'hub1'));
  socket('board:1', join(folder, 'hub1')).plug();
  const { session } = await openSession({ device: join(folder, 'hub*', 'board:1') });
  expect(session.state).toBe('connected');
});
