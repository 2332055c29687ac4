import assert from 'node:assert/strict';
import { acm, DRIVERS, ftdi, receives, uart } from './support/drivers';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('lines');

for (const [driver, plug] of DRIVERS) {
  test(`${driver}: with nothing asked, only the kernel's own open and close move a line`, async () => {
    const device = await plug();
    const port = await connect(device);
    await port.stty('9600 parenb');
    await port.session.status();
    assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS']);
    await port.session.close();
    assert.deepEqual(await device.chip.takeChanges(), ['neither']);
  });

  test(`${driver}: dtr and rts false never pass through RTS alone, which resets an ESP32`, async () => {
    const device = await plug();
    const port = await connect(device, { dtr: false, rts: false });
    await port.stty('9600');
    await port.session.close();
    assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS', 'neither']);
  });

  test(`${driver}: -hupcl keeps the lines up after close, and hupcl drops them again`, async () => {
    const device = await plug();
    await (await connect(device, { port: '-hupcl' })).session.close();
    const second = await connect(device);
    assert.equal((await second.attributes()).hupcl, false);
    assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS']);
    await second.stty('hupcl');
    await second.session.close();
    assert.deepEqual(await device.chip.takeChanges(), ['neither']);
  });

  test(`${driver}: a refused second open moves no line and changes no setting`, async () => {
    const device = await plug();
    await connect(device, { baudRate: 9600, dtr: false, rts: false });
    await device.chip.takeChanges();
    await assert.rejects(connect(device), { code: 'EBUSY' });
    assert.deepEqual(await device.chip.takeChanges({ withSpeeds: true }), []);
  });

  test(`${driver}: set, toggle and pulse each move their lines in one step`, async () => {
    const device = await plug();
    const { session } = await connect(device);
    const control = session.by('person');
    await device.chip.takeChanges();
    await control.setLines({ rts: false });
    await control.setLines({ dtr: false, rts: true });
    await control.toggleLines(['dtr', 'rts']);
    assert.deepEqual(await device.chip.takeChanges(), ['DTR', 'RTS', 'DTR']);
    await control.pulseLines(['dtr'], 1);
    await control.pulseLines(['dtr', 'rts'], 1);
    assert.deepEqual(await device.chip.takeChanges(), ['neither', 'DTR', 'RTS', 'DTR']);
    const { lines } = await session.status();
    assert.deepEqual([lines?.dtr, lines?.rts], [true, false]);
  });

  // At speed 0 cdc_acm drops DTR alone.
  const hungUp = driver === 'cdc_acm' ? 'RTS' : 'neither';

  test(`${driver}: speed 0 hangs up, and a speed brings the line back`, async () => {
    const device = await plug();
    const port = await connect(device);
    await device.chip.takeChanges();
    const { actual, refused } = await port.stty('0');
    assert.deepEqual([actual.ospeed, refused, await device.chip.takeChanges()], [0, [], [hungUp]]);
    await port.stty('19200');
    assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS']);
    await port.write('back');
    await receives(device, 'back');
  });

  test(`${driver}: hangUp comes back to its speed and to the levels it had`, async () => {
    const device = await plug();
    const port = await connect(device, { baudRate: 14400 });
    const { speed } = await device.chip.state();
    await device.chip.takeChanges();
    await port.session.by('person').hangUp(1);
    assert.deepEqual(await device.chip.takeChanges(), [hungUp, 'DTR+RTS']);
    await port.session.by('person').setLines({ dtr: false, rts: false });
    await port.session.by('person').hangUp(1);
    const after = await device.chip.state();
    assert.deepEqual([after.speed, after.dtr, after.rts], [speed, false, false]);
  });
}

test('a pulse that close cuts short is put back', async () => {
  const device = await ftdi();
  const port = await connect(device, { port: '-hupcl' });
  const pulsing = assert.rejects(port.session.by('person').pulseLines(['rts'], 60_000), /closed/);
  await port.waitFor('RTS to drop', async () => !(await device.chip.state()).rts);
  await Promise.all([port.session.close(), pulsing]);
  assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS', 'DTR', 'DTR+RTS']);
});

test('CTS and DSR are read live', async () => {
  const device = await uart();
  const { session } = await connect(device);
  const control = session.by('person');
  device.loopBack();
  for (const [dtr, rts] of [
    [true, false],
    [false, true],
  ]) {
    await control.setLines({ dtr, rts });
    const { lines } = await session.status();
    assert.deepEqual([lines?.dsr, lines?.cts, lines?.ri], [dtr, rts, false]);
  }
});

test('DCD follows the board', async () => {
  const device = await acm({ listening: false });
  const port = await connect(device);
  const carrier = async () => (await port.session.status()).lines?.dcd;
  assert.equal(await carrier(), false);
  device.listen();
  await port.waitFor('DCD to rise', carrier);
  device.stopListening();
  await port.waitFor('DCD to fall', async () => (await carrier()) === false);
  assert.doesNotMatch(port.pane(), /Lost/);
});
