import assert from 'node:assert/strict';
import { acm, ftdi, receives, USB_DRIVERS } from './support/drivers';
import { assertIdle } from './support/idle';
import { openPorts } from './support/kernel';
import { connect, openProfile, type Opened } from './support/session';
import { suite } from './support/suite';

const test = suite('replug');
const ROUNDS = 8;

/** Lets the session look for its device a few times, and checks that it has settled for none. */
async function keepsWaiting({ session, waitFor }: Opened) {
  const { endpoint } = session;
  const open = endpoint.open.bind(endpoint);
  let attempts = 0;
  endpoint.open = (options) => open(options).finally(() => attempts++);
  await waitFor('three attempts', () => attempts >= 3 || session.state !== 'waiting');
  endpoint.open = open;
  assert.deepEqual([session.state, openPorts()], ['waiting', []]);
}

test(`ftdi_sio: ${ROUNDS} unplugs during traffic both ways are each seen and recovered from`, async () => {
  let device = await ftdi();
  const port = await connect(device);
  // The emulated chip takes megabytes a second.
  const writeWithoutEnd = async () => {
    for (;;) await port.write('x'.repeat(8_000_000));
  };
  for (let round = 0; round < ROUNDS; round++) {
    const { received } = port.session.counts;
    const writing = assert.rejects(writeWithoutEnd(), /unplugged/);
    await device.flood();
    await port.waitFor('traffic', () => port.session.counts.received > received + 2000);
    await Promise.all([device.unplug(), writing, port.reaches('waiting')]);
    assert.deepEqual(openPorts(), []);
    device = await ftdi();
    await port.reaches('connected');
  }
  await port.write('alive');
  await receives(device, 'alive');
});

for (const [driver, plug] of USB_DRIVERS) {
  test(`${driver}: an unplug during traffic is no end of file, and nothing spins`, async () => {
    for (const words of ['min 1', 'min 0', 'icanon']) {
      const device = await plug();
      const port = await connect(device, { reconnect: false, port: words });
      await device.send('traffic\n'.repeat(500));
      await port.hears('traffic');
      await device.unplug();
      await port.reaches('closed');
      await port.shows(`Lost ${device.path}: it was unplugged`);
      assert.deepEqual(openPorts(), []);
      await assertIdle();
    }
  });

  test(`${driver}: follows the serial number to a new name, with live settings and no stale keys`, async () => {
    const device = await plug({ serialNumber: 'MINE' });
    const port = await connect(device);
    await port.stty('250000 cs7 parenb');
    await port.session.by('person').setLines({ rts: false });
    await device.unplug();
    await port.reaches('waiting');
    port.session.pane.input('typed while away');

    const other = await plug({ serialNumber: 'OTHER', socket: 0 });
    assert.equal(other.path, device.path);
    await keepsWaiting(port);
    const returned = await plug({ serialNumber: 'MINE', socket: 1 });
    await port.reaches('connected');
    assert.equal(port.session.address, returned.path);
    assert.deepEqual(await returned.chip.state(), {
      speed: 250000,
      frame: '7E1',
      dtr: true,
      rts: false,
      breaking: false,
    });
    await port.write('hello');
    await receives(returned, 'hello');
  });
}

test('what a board says as it comes up is shown', async () => {
  const port = await openProfile({ usb: { vendorId: '2341', productId: '8036' }, wait: true });
  for (const text of ['FIRST BOOT', 'SECOND BOOT']) {
    await port.reaches('waiting');
    const device = await acm();
    device.send(text);
    await port.shows(text);
    await device.unplug();
  }
});

for (const twinComes of ['before', 'after']) {
  test(`a twin with no serial number, plugged in ${twinComes} the session began, is not taken for the board`, async () => {
    const plugTwin = () => acm({ socket: 1, serialNumber: '' });
    const device = await acm({ serialNumber: '' });
    if (twinComes === 'before') await plugTwin();
    const port = await connect(device);
    if (twinComes === 'after') await plugTwin();
    await device.unplug();
    await port.shows('Waiting for it');
    await keepsWaiting(port);

    const moved = await acm({ socket: 2, serialNumber: '' });
    await port.reaches('connected');
    await port.write('found you');
    await receives(moved, 'found you');
  });
}
