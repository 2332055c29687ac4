import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { findDevices, listPorts, openDevice, openVirtual, watchPorts } from '../../src/ports';
import { parseStty } from '../../src/termios';
import { memoryRegister } from '../support/headless-session';
import { PORT_CONFORMANCE } from '../support/port-conformance';
import { until } from '../support/until.mjs';
import { far } from './support/far';
import { script } from './support/programs';
import { afterTest, openSession, test } from './support/suite';

async function openBoard(profile: object = { device: 'COM12' }) {
  await far.plug();
  return openSession(profile);
}

for (const [title, check] of Object.entries(PORT_CONFORMANCE)) {
  test(`a COM port ${title}`, async () => {
    await far.plug();
    const port = await openDevice('COM12');
    afterTest(() => port.close());
    await check({ port, far, end: far.unplug });
  });
}

test('lists COM12 alone, with the name and the socket that its bus reports', async () => {
  const serialNumber = 'F412FA000001';
  const usb = {
    vendorId: '303a',
    productId: '1001',
    serialNumber,
    interface: 0,
    location: 'PCIROOT(0)#USBROOT(0)#USB(3)',
  };
  const board = {
    path: 'COM12',
    product: 'USB JTAG/serial debug unit',
    driver: 'usbser',
    usb,
    formerly: { location: serialNumber },
  };
  assert.deepEqual(await listPorts(), [board]);
});

test('finds a port by any spelling, by glob and by USB identity', async () => {
  const paths = async (query) => (await findDevices(query)).map(({ path }) => path);
  for (const query of ['com12', '\\\\.\\COM12', 'COM*', 'com1?', { serialNumber: 'f412fa000001' }]) {
    assert.deepEqual(await paths(query), ['COM12']);
  }
  assert.deepEqual(await paths('COM2*'), []);
});

test('notices a port that appears', async () => {
  const entry = ['HKLM\\HARDWARE\\DEVICEMAP\\SERIALCOMM', '/v', '\\Device\\Other0', '/f'];
  let reports = 0;
  afterTest(watchPorts(() => reports++));
  await until('the first look', () => reports === 1);
  execFileSync('reg', ['add', ...entry, '/d', 'COM4'], { stdio: 'ignore' });
  afterTest(() => execFileSync('reg', ['delete', ...entry], { stdio: 'ignore' }));
  await until('the change', () => reports === 2);
  assert.deepEqual((await listPorts()).at(-1), { path: 'COM4' });
});

test('says why a port cannot be opened', async () => {
  await assert.rejects(openDevice('COM9'), { code: 'ENOENT', message: /COM9 does not exist/ });
  await assert.rejects(openDevice('/dev/ttyUSB0'), /not a serial port on Windows/);
  await assert.rejects(openDevice('NUL'), /not a serial port on Windows/);
  await assert.rejects(openVirtual('ttyV0', memoryRegister()), /needs a pty, and Windows has none/);
});

test('opens at the wanted speed, and tells the one that it found', async () => {
  await far.plug();
  const port = await openDevice('COM12', { attributes: { ospeed: 4800 } });
  afterTest(() => port.close());
  assert.ok((await far.flags()).includes('4800'));
  assert.notEqual(port.found.ospeed, 4800);
});

test('a session opens with no warning, and carries single keys both ways', async () => {
  const { type, shows, screen } = await openBoard();
  await far.send('>');
  await shows('>');
  type('k');
  assert.equal(String(await far.receive(1)), 'k');
  assert.match(screen(), /^[^\n]*Connected to COM12 at 115200 8N1\.[^\n]*\n>$/);
});

test("a profile's words that Windows lacks are refused by name, with the reason", async () => {
  const { shows } = await openBoard({ device: 'COM12', port: 'icrnl' });
  await shows('asked icrnl, actual -icrnl');
  await shows('has no line discipline');
});

test('speed, stop bits and flow control reach the line', async () => {
  const { session } = await openBoard();
  const { refused } = await session.by('person').setAttributes('port', parseStty('57600 cstopb crtscts ixon ixoff'));
  assert.deepEqual(refused, []);
  const flags = await far.flags();
  for (const word of ['57600', 'cstopb', 'crtscts', 'ixon', 'ixoff']) assert.ok(flags.includes(word), word);
});

test('the pane edits a line before it is sent', async () => {
  const { type } = await openBoard({ device: 'com*', mode: 'line', lineEnding: 'crlf' });
  type('ax\x7ft\r');
  assert.equal(String(await far.receive(4)), 'at\r\n');
});

test('a USB board is followed across a replug, with its settings', async () => {
  const { session, reaches, shows } = await openBoard({ usb: { vendorId: '303a' } });
  await session.by('person').setAttributes('port', parseStty('9600'));
  await far.unplug();
  await reaches('waiting');
  await far.plug();
  await reaches('connected');
  assert.ok((await far.flags()).includes('9600'));
  await far.send('back again');
  await shows('back again');
});

test('a port is released and resumed', async () => {
  const { session, shows } = await openBoard();
  await session.by('person').release();
  assert.ok(!(await far.flags()).includes('115200'), 'the speed that was found is restored');
  await session.by('person').resume();
  await far.send('resumed');
  await shows('resumed');
});

test("idle programs hold none of the threads of Node's pool", async () => {
  const command = script('say("idle"); setInterval(() => {}, 1000)');
  // The pool has four, and each program waits for output and for its exit.
  for (let count = 0; count < 4; count++) await (await openSession({ command })).shows('idle');
  assert.equal((await promisify(pbkdf2)('runs on', 'the pool', 1, 8, 'sha1')).length, 8);
});

test('the demo board answers without a pty', async () => {
  const { type, shows } = await openSession({ demo: true });
  type('led on\r');
  await shows('LED is on');
});
