import assert from 'node:assert/strict';
import { DRIVERS, receives, uart } from './support/drivers';
import { heldByCts, heldByXoff, staysPending, UART_HOLDS } from './support/held';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('flow');

for (const [driver, plug] of DRIVERS) {
  test(`${driver} sends nothing between TCOOFF and TCOON`, async () => {
    const device = await plug();
    const port = await connect(device);
    const control = port.session.by('person');
    await control.flow('port', 'TCOOFF');
    const writing = port.write('suspended');
    const draining = control.drain();
    await staysPending(port, draining);
    // Had the text been sent, it would be there before an answer can come back.
    await device.send('ping');
    await port.hears('ping');
    assert.deepEqual([await device.received(), (await port.session.status()).unsentBytes], ['', 'suspended'.length]);
    await control.flow('port', 'TCOON');
    await Promise.all([writing, draining, receives(device, 'suspended')]);
    assert.equal((await port.session.status()).sendingHeld, false);
  });

  test(`${driver} sends STOP for TCIOFF and START for TCION`, async () => {
    const device = await plug();
    const { session } = await connect(device);
    await session.by('person').flow('port', 'TCIOFF');
    await receives(device, '\x13');
    await session.by('person').flow('port', 'TCION');
    await receives(device, '\x13\x11');
  });

  test(`${driver} drops suspended output at close, and is not left suspended`, async () => {
    const device = await plug();
    const first = await connect(device);
    await first.session.by('person').flow('port', 'TCOOFF');
    first.write('dropped').catch(() => undefined);
    await first.session.close();
    await first.shows('About 7 bytes were not sent');
    await (await connect(device)).write('sent');
    await receives(device, 'sent');
  });
}

for (const [cause, hold] of UART_HOLDS) {
  test(`TCOFLUSH discards what ${cause} holds in the driver and in our queue, which ends a drain`, async () => {
    const { port, wire, release } = await hold();
    const control = port.session.by('person');
    const writing = assert.rejects(port.write('x'.repeat(10_000)), /flushed/);
    const draining = control.drain();
    assert.equal((await staysPending(port, draining)).bytesLeft(), 10_000);
    await control.flush('port', 'TCOFLUSH');
    await Promise.all([writing, draining]);
    await release();
    await port.write('fresh');
    await receives(wire, 'fresh');
  });
}

test('TCIFLUSH discards unread input and keeps held output', async () => {
  const { device, port, release } = await heldByXoff();
  await port.write('held ');
  // An unfinished line stays unread in the kernel. Its echo, counted as output, tells when it has arrived.
  await port.stty('icanon echo');
  await device.send('unread');
  await port.waitFor('the echo', async () => (await port.session.status()).unsentBytes === 11);
  await port.session.by('person').flush('port', 'TCIFLUSH');
  await port.stty('-icanon -echo');
  await release();
  await device.send(' later');
  await Promise.all([receives(port, 'stopped later'), receives(device, 'held unread')]);
});

test('low CTS shows as held before anything is written', async () => {
  const { port } = await heldByCts();
  const { sendingHeld, lines } = await port.session.status();
  assert.deepEqual([sendingHeld, lines?.cts], [true, false]);
});

test('a free line never shows as held', async () => {
  const device = await uart();
  const port = await connect(device, { flow: 'rtscts' });
  await port.write('free');
  await receives(device, 'free');
  const { sendingHeld, lines } = await port.session.status();
  assert.deepEqual([sendingHeld, lines?.cts], [false, true]);
});
