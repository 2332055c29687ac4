import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { frameOf, inputSpeed } from '../../src/termios';
import { acm, DRIVERS, ftdi, receives, uart } from './support/drivers';
import { connect } from './support/session';
import { suite } from './support/suite';

const test = suite('attributes');
const EVERY_BYTE = String.fromCharCode(...Array(256).keys());
const isNear = (actual, asked) => Math.abs(actual - asked) < asked / 100;

for (const [driver, plug] of DRIVERS) {
  test(`${driver} opens at 115200 8N1 and carries every byte both ways`, async () => {
    const device = await plug();
    const port = await connect(device);
    const { speed, frame } = await device.chip.state();
    assert.ok(isNear(speed, 115200), `The chip runs at ${speed}.`);
    assert.equal(frame, '8N1');
    // More than any driver buffers, so that the send queue has to wait for room.
    const sent = EVERY_BYTE.repeat(100);
    await device.send(EVERY_BYTE);
    await Promise.all([port.write(sent), receives(device, sent), receives(port, EVERY_BYTE)]);
  });

  test(`${driver} takes each parity, mark and space too`, async () => {
    const device = await plug();
    const port = await connect(device);
    const frames = {
      '7E1': 'cs7 parenb',
      '7O2': 'parodd cstopb',
      '8M1': 'cs8 cmspar -cstopb',
      '8S1': '-parodd',
      '8N1': '-parenb -cmspar',
    };
    for (const [frame, words] of Object.entries(frames)) {
      const { actual, refused } = await port.stty(words);
      assert.deepEqual([frameOf(actual), (await device.chip.state()).frame, refused], [frame, frame, []]);
    }
  });

  test(`${driver} has one speed, so a split pair changes neither`, async () => {
    const device = await plug();
    const port = await connect(device, { baudRate: 9600 });
    await assert.rejects(port.stty('ispeed 1200 ospeed 4800'), { code: 'EINVAL', message: /refused/ });
    const after = await port.attributes();
    assert.deepEqual([inputSpeed(after), after.ospeed, (await device.chip.state()).speed], [9600, 9600, 9600]);
  });

  test(`${driver} is left as it was found`, async () => {
    const device = await plug();
    const stty = (...words) => execFileSync('stty', ['-F', device.path, ...words], { encoding: 'utf8' });
    stty('4800', 'parenb', 'cmspar', 'ixoff');
    const found = stty('-g');
    const port = await connect(device, { baudRate: 57600, frame: '7E1' });
    assert.equal((await device.chip.state()).frame, '7E1');
    await port.session.close();
    assert.equal(stty('-g'), found);
  });
}

for (const [driver, plug] of Object.entries({ ftdi_sio: ftdi, cdc_acm: acm })) {
  test(`${driver} runs at 31250, 74880, 250000, then 9600`, async () => {
    const device = await plug();
    const port = await connect(device);
    for (const asked of [31250, 74880, 250000, 9600]) {
      const { actual, refused } = await port.stty(String(asked));
      const { speed } = await device.chip.state();
      assert.deepEqual(refused, []);
      assert.ok(isNear(actual.ospeed, asked) && isNear(speed, asked), `${asked} gave ${actual.ospeed} and ${speed}.`);
    }
  });
}

test('a 16550A refuses 250000, which alone is an error', async () => {
  const device = await uart();
  const port = await connect(device, { baudRate: 9600 });
  await assert.rejects(port.stty('250000'), { code: 'EINVAL', message: /asked 250000 baud, actual 9600/ });
  const { actual, refused } = await port.stty('250000 cstopb');
  assert.deepEqual([refused, actual.ospeed, actual.cstopb], [['250000'], 9600, true]);
  const { speed, frame } = await device.chip.state();
  assert.deepEqual([speed, frame], [9600, '8N2']);
});

test('a profile with a refused speed opens, and says so', async () => {
  const port = await connect(await uart(), { baudRate: 250000 });
  await port.shows('asked 250000 baud, actual 9600');
  assert.equal(port.session.condition, '9600 8N1');
});

test('a 16550A that claims 74880 is shown to run at 57600', async () => {
  const device = await uart();
  const port = await connect(device);
  const { actual, warnings } = await port.stty('74880');
  assert.deepEqual([actual.ospeed, (await device.chip.state()).speed], [74880, 57600]);
  assert.match(warnings.join(), /claims 74880 baud.* gives 57600, 23% off/);
  assert.deepEqual((await port.stty('14400')).warnings, []);
  assert.equal((await device.chip.state()).speed, 14400);
});

test('an FTDI refuses cs6, and a 16550A takes it', async () => {
  const [adapter, chip] = [await ftdi(), await uart()];
  const port = await connect(adapter);
  await assert.rejects(port.stty('cs6'), { code: 'EINVAL', message: /asked 6N1, actual 8N1/ });
  const { refusals } = await port.stty('cs6 parenb');
  assert.deepEqual(refusals, [{ field: 'csize', asked: 'cs6', actual: 'cs8' }]);
  assert.equal((await adapter.chip.state()).frame, '8E1');
  await (await connect(chip)).stty('cs6');
  assert.equal((await chip.chip.state()).frame, '6N1');
});

test('soft changes the flags and leaves the hardware alone', async () => {
  const device = await uart();
  const port = await connect(device);
  const { actual, refused } = await port.stty('9600 cs7 parenb igncr', { soft: true });
  assert.deepEqual([actual.igncr, refused], [true, []]);
  const { speed, frame } = await device.chip.state();
  assert.deepEqual([speed, frame], [115200, '8N1']);
});

test("another program's change survives ours", async () => {
  const device = await uart();
  const port = await connect(device);
  execFileSync('stty', ['-F', device.path, '2400', 'cstopb']);
  const { actual } = await port.stty('parenb');
  assert.deepEqual([actual.ospeed, frameOf(actual)], [2400, '8E2']);
});
