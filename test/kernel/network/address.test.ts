import { expect, test } from 'vitest';
import { isRawTcp } from '../../../src/ports';
import { resolveProfile, surroundings } from '../../support/profiles';

const resolve = (device, env = {}) => resolveProfile({ device }, surroundings({ env }));

test.each([
  ['tcp://127.0.0.1:4000', { protocol: 'tcp', host: '127.0.0.1', port: 4000 }],
  ['socket://localhost:23/', { protocol: 'tcp', host: 'localhost', port: 23, label: 'socket://localhost:23' }],
  ['RFC2217://[::1]:65535', { protocol: 'rfc2217', host: '::1', port: 65535, label: 'rfc2217://[::1]:65535' }],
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
  ['telnet://localhost:23', 'telnet:// is not supported'],
])('%s is an error in the profile', (device, problem) => {
  expect(() => resolve(device)).toThrow(new RegExp(`^Field "device": .*${problem}`));
});

test('an address can come from a variable, and names the session', () => {
  expect(resolve('${env:BOARD}', { BOARD: 'tcp://localhost:4000' }).settings.name).toBe('localhost:4000');
});

test('only raw TCP has no speed to ask for', () => {
  const devices = ['tcp://localhost:1', 'SOCKET://localhost:1', 'rfc2217://localhost:1', 'tcp'];
  expect(devices.map(isRawTcp)).toEqual([true, true, false, false]);
});

test.each(['COM[13]', 'com1[0-9]'])('%s is a COM name, and no relative path', (device) => {
  expect(resolve(device).target).toEqual({ kind: 'device', query: device.toUpperCase() });
});
