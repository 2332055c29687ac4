import assert from 'node:assert/strict';
import { writeSync } from 'node:fs';
import { DriverPicker, openDevice } from '../../src/ports';
import { PORT_CONFORMANCE, type Rig } from '../support/port-conformance';
import { until } from '../support/until.mjs';
import { acm, DRIVERS, ftdi, receives, uart, USB_DRIVERS } from './support/drivers';
import { heldByCts, heldByXoff, HOLDS, staysPending } from './support/held';
import { assertIdle } from './support/idle';
import { openPorts } from './support/kernel';
import { connect } from './support/session';
import { afterTest, suite } from './support/suite';

const test = suite('serialport');
const SERIALPORT = { driver: 'serialport' };

/** Otherwise the guest has BusyBox's. */
function useGnuStty() {
  const { PATH } = process.env;
  process.env.PATH = `/gnu:${PATH}`;
  afterTest(() => (process.env.PATH = PATH));
}

function farSideOf(device): Rig['far'] {
  let taken = 0;
  const sendSome = (bytes) => {
    try {
      return writeSync(device.boardFd(), bytes);
    } catch {
      return 0;
    }
  };
  return {
    async send(bytes) {
      if (!device.boardFd) return device.send(Buffer.from(bytes).toString('latin1'));
      for (let rest = bytes; rest.length > 0;) rest = rest.subarray(await until('room', () => sendSome(rest)));
    },
    async receive(count) {
      await until(`${count} bytes at the board`, async () => (await device.received()).length >= taken + count);
      return Buffer.from((await device.received()).slice(taken, (taken += count)), 'latin1');
    },
  };
}

for (const [driver, plug] of DRIVERS) {
  for (const [title, check] of Object.entries(PORT_CONFORMANCE)) {
    test(`on ${driver} it ${title}`, async () => {
      const device = await plug();
      const port = await openDevice(device.path, {}, new DriverPicker('serialport'));
      afterTest(() => port.close());
      await check({ port, far: farSideOf(device), end: 'unplug' in device ? device.unplug : undefined });
    });
  }

  test(`on ${driver} speeds and frames reach the chip, and move no line`, async () => {
    const device = await plug();
    const port = await connect(device, { ...SERIALPORT, frame: '7M2', dtr: false, rts: false });
    assert.equal((await device.chip.state()).frame, '7M2');
    await device.chip.takeChanges();
    for (const [words, speed, frame] of [
      ['9600 cs8 -cmspar -parodd -cstopb', 9600, '8E1'],
      ['14400', 14400, '8E1'],
      ['-parenb', 14400, '8N1'],
      ['57600', 57600, '8N1'],
    ] as const) {
      assert.deepEqual((await port.stty(words)).refused, []);
      const chip = await device.chip.state();
      assert.ok(Math.abs(chip.speed - speed) < speed / 50, `${chip.speed} for ${speed}`);
      assert.equal(chip.frame, frame);
    }
    assert.deepEqual(await device.chip.takeChanges(), []);
  });
}

test('what the driver refuses is read back and named', async () => {
  const port = await connect(await ftdi(), SERIALPORT);
  assert.deepEqual((await port.stty('cs6 cstopb')).refused, ['cs6']);
  const plain = await connect(await uart(), SERIALPORT);
  await assert.rejects(plain.stty('250000'), /asked 250000 baud, actual 115200/);
  assert.match((await plain.stty('74880')).warnings.join(), /clock gives 57600/);
});

for (const [driver, plug] of Object.entries({ 8250: uart, ftdi_sio: ftdi })) {
  test(`on ${driver} the lines move in one step, a break keeps them, and a hang-up comes back`, async () => {
    const device = await plug();
    const { session } = await connect(device, { ...SERIALPORT, dtr: false, rts: false });
    const control = session.by('person');
    assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS', 'neither']);
    await control.setLines({ dtr: true });
    await control.sendBreak(1);
    await control.setLines({ rts: true });
    await control.hangUp(1);
    assert.deepEqual(await device.chip.takeChanges(), [
      'DTR',
      'break on',
      'break off',
      'DTR+RTS',
      'neither',
      'DTR+RTS',
    ]);
  });
}

test('CTS and DSR are read live', async () => {
  const device = await uart();
  const { session } = await connect(device, SERIALPORT);
  const control = session.by('person');
  device.loopBack();
  await control.setLines({ dtr: true, rts: false });
  const { lines } = await session.status();
  assert.deepEqual([lines?.dsr, lines?.cts], [true, false]);
});

test('an ACM board that has no break has no lines either, and the reason is given', async () => {
  const device = await acm();
  const { session } = await connect(device, SERIALPORT);
  await assert.rejects(session.by('person').sendBreak(), /cannot send a break/);
  await assert.rejects(session.by('person').setLines({ rts: false }), /only together with the break/);
  assert.deepEqual(await device.chip.takeChanges(), ['DTR+RTS']);
});

for (const [cause, hold] of HOLDS) {
  test(`held by ${cause}, TCSADRAIN waits, and a forced change of speed discards nothing`, async () => {
    useGnuStty();
    const { device, port, wire, release } = await hold(SERIALPORT);
    await port.write('kept ');
    const forced = port.stty('19200', { when: 'TCSADRAIN' });
    (await staysPending(port, forced)).force();
    await forced;
    assert.deepEqual([(await device.chip.state()).speed, await wire.received()], [19200, '']);

    const applying = port.stty('9600', { when: 'TCSADRAIN' });
    const writing = port.write('after');
    await staysPending(port, applying);
    await release();
    await Promise.all([applying, writing, receives(wire, 'kept after')]);
    assert.equal((await device.chip.state()).speed, 9600);
  });

  test(`held by ${cause}, it closes without waiting, and frees the lock`, async () => {
    const { device, port } = await hold(SERIALPORT);
    await port.write('never sent');
    const draining = port.session.by('person').drain();
    await staysPending(port, draining);
    await Promise.all([port.session.close(), assert.rejects(draining, /closed/)]);
    await port.shows('bytes were not sent');
    assert.deepEqual(openPorts(), []);
    assert.equal((await connect(device)).session.state, 'connected');
  });
}

test('a drain that was waiting does not undo the change that frees it', async () => {
  useGnuStty();
  const { port, release } = await heldByCts(SERIALPORT);
  await port.write('held');
  const draining = port.session.by('person').drain();
  await staysPending(port, draining);
  await Promise.all([release(), draining]);
  assert.equal((await port.stty('cstopb')).actual.crtscts, false);
});

test("an input flush keeps held output, and BusyBox's stty makes a change wait for an output flush", async () => {
  const { device, port, release } = await heldByXoff(SERIALPORT);
  await port.write('kept');
  await port.session.by('person').flush('port', 'TCIFLUSH');
  await release();
  await receives(device, 'kept');

  await device.send('\x13again');
  await port.hears('again');
  await port.write('dropped');
  await assert.rejects(port.stty('9600'), /Flush the output/);
  await port.session.by('person').flush('port', 'TCOFLUSH');
  await port.stty('9600');
  await release();
  await port.write(' sent');
  await receives(device, 'kept sent');
});

for (const [driver, plug] of USB_DRIVERS) {
  test(`on ${driver} unplugs during traffic are each seen and recovered from, and nothing spins`, async () => {
    let device = await plug();
    const port = await connect(device, SERIALPORT);
    const writeWithoutEnd = async () => {
      for (;;) await port.write('x'.repeat(8_000_000));
    };
    for (let round = 0; round < 3; round++) {
      const writing = assert.rejects(writeWithoutEnd(), /unplugged/);
      await device.send(`round ${round}\n`.repeat(400));
      await port.hears(`round ${round}`);
      await Promise.all([device.unplug(), writing, port.reaches('waiting')]);
      assert.deepEqual(openPorts(), []);
      device = await plug();
      await port.reaches('connected');
    }
    await port.write('alive');
    await receives(device, 'alive');
    await assertIdle();
  });
}
