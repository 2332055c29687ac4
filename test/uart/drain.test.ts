import assert from 'node:assert/strict';
import { DRIVERS, receives } from './support/drivers';
import { heldBySilentBoard, heldByXoff, HOLDS, showsHeld, staysPending } from './support/held';
import { openPorts } from './support/kernel';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('drain');
const DRAIN = { when: 'TCSADRAIN' } as const;

for (const [cause, hold] of HOLDS) {
  test(`held by ${cause}, it waits with later writes behind it, then applies`, async () => {
    const { device, port, wire, release } = await hold();
    await port.write('before ');
    const applying = port.stty('9600', DRAIN);
    const writing = port.write('after');
    const wait = await staysPending(port, applying);
    assert.ok(wait.bytesLeft() >= 'before '.length);
    assert.equal(port.session.counts.sent, 'before '.length);
    assert.deepEqual([(await device.chip.state()).speed, await wire.received()], [115200, '']);

    await release();
    await Promise.all([applying, writing, receives(wire, 'before after')]);
    assert.equal((await device.chip.state()).speed, 9600);
    await port.session.by('person').drain();
    const { sendingHeld, unsentBytes } = await port.session.status();
    assert.deepEqual([sendingHeld, unsentBytes, port.session.waits.all], [false, 0, []]);
  });

  test(`held by ${cause}, it can be cancelled, and nothing changes or is lost`, async () => {
    const { device, port, wire, release } = await hold();
    await port.write('before ');
    const applying = port.stty('9600', DRAIN);
    const writing = port.write('after');
    (await staysPending(port, applying)).cancel();
    await assert.rejects(applying, { name: 'AbortError' });
    await writing;
    await release();
    await receives(wire, 'before after');
    assert.equal((await device.chip.state()).speed, 115200);
  });

  test(`held by ${cause}, it can be forced, and the output is kept`, async () => {
    const { device, port, wire, release } = await hold();
    await port.write('kept');
    const applying = port.stty('9600', DRAIN);
    (await staysPending(port, applying)).force();
    await applying;
    assert.deepEqual([(await device.chip.state()).speed, await wire.received()], [9600, '']);
    await release();
    await receives(wire, 'kept');
  });

  test(`held by ${cause}, it is ended by close, which does not wait for the output`, async () => {
    const { device, port } = await hold();
    await port.write('never sent');
    const draining = port.session.by('person').drain();
    await staysPending(port, draining);
    const behind = assert.rejects(port.write('behind'), /closed/);
    await Promise.all([port.session.close(), assert.rejects(draining, /closed/), behind]);
    await port.shows('bytes were not sent');
    assert.deepEqual(openPorts(), []);
    // An open waits for a close that is still under way in the kernel.
    assert.equal((await connect(device)).session.state, 'connected');
  });
}

for (const [driver, plug] of DRIVERS) {
  test(`${driver} ends it once all has left`, async () => {
    const device = await plug();
    const port = await connect(device);
    const text = 'drained '.repeat(250);
    void port.write(text);
    await port.session.by('person').drain();
    assert.equal((await port.session.status()).unsentBytes, 0);
    await receives(device, text);
  });
}

test('it is ended by an unplug, as a failure', async () => {
  const { device, port } = await heldBySilentBoard();
  // A driver counts the bytes that an unplug has destroyed as sent, so most must still be with us.
  const writing = assert.rejects(port.write('x'.repeat(8_000_000)), /unplugged/);
  const applying = port.stty('9600', DRAIN);
  await staysPending(port, applying);
  const behind = assert.rejects(port.write('behind'), /unplugged/);
  await Promise.all([device.unplug(), assert.rejects(applying, /unplugged/), writing, behind]);
  await port.reaches('waiting');
  assert.deepEqual([port.session.wantedAttributes.ospeed, port.session.waits.all], [115200, []]);
});

test('more of them can be held than Node has threads', async () => {
  const { port, release } = await heldByXoff();
  await port.write('held');
  const drains = Array.from({ length: 12 }, () => port.session.by('person').drain());
  await port.waitFor('twelve waits', () => port.session.waits.all.length === drains.length);
  await showsHeld(port);
  assert.equal((await port.attributes()).ixon, true);
  await release();
  await Promise.all(drains);
});

test('TCSAFLUSH waits too, then discards an unread line', async () => {
  const { device, port, release } = await heldByXoff();
  await port.write('held');
  await port.stty('icanon');
  const applying = port.stty('-icanon', { when: 'TCSAFLUSH' });
  await staysPending(port, applying);
  // In canonical mode an unfinished line stays unread in the kernel.
  await device.send('unread');
  await release();
  await applying;
  await device.send(' later');
  await receives(port, 'stopped later');
});
