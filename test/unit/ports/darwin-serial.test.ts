import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { BITS, OFFSET, TIOCM } from './darwin-headers';
import { SerialTty } from './darwin-kernel';
import { openSerial } from './darwin-rig';

describe('when', () => {
  test('TCSANOW overtakes held output, and keeps both queues', async () => {
    const { tty, stty } = await openSerial();
    Object.assign(tty, { input: 'in', output: 'out' });
    await stty('115200', { when: 'TCSANOW' });
    expect(tty).toMatchObject({ input: 'in', output: 'out', chip: { rate: 115200 } });
  });

  test.each([
    ['TCSADRAIN', 'in'],
    ['TCSAFLUSH', ''],
  ])('%s waits for output, and leaves the input %j', async (when, input) => {
    const { tty, control, stty } = await openSerial();
    await control.write(Buffer.from('out'));
    tty.input = 'in';
    const applied = stty('115200', { when });
    await sleep(20);
    expect(tty).toMatchObject({ input: 'in', chip: { rate: 9600 } });
    tty.output = '';
    await applied;
    expect(tty).toMatchObject({ input, chip: { rate: 115200 }, log: ['tcdrain'] });
  });

  test("a drain on a native USB board also waits for the driver's own queue", async () => {
    const { tty, control } = await openSerial('/dev/cu.usbmodem1');
    await control.write(Buffer.from('out'));
    tty.output = '';
    await control.drain();
    expect(tty.log).toEqual(['tcdrain']);
  });
});

describe('rates', () => {
  test.each([250000, 74881])('%i is set, outlives a plain change, and gives way to a standard rate', async (rate) => {
    const { tty, stty } = await openSerial();
    expect(await stty(`${rate}`)).toMatchObject({ refused: [], actual: { ospeed: rate } });
    expect(await stty('parenb')).toMatchObject({ refused: [], actual: { ospeed: rate, parenb: true } });
    expect(tty.chip).toEqual({ rate, externalClock: false });
    await stty('19200');
    expect(tty.chip.rate).toBe(19200);
  });

  test('a refused rate leaves the earlier one, not the stand-in', async () => {
    const { tty, stty } = await openSerial();
    await stty('250000');
    await expect(stty('4000000')).rejects.toThrow('asked 4000000 baud, actual 250000');
    expect(tty.chip.rate).toBe(250000);
  });

  test('a pair of speeds changes neither', async () => {
    const { tty, stty } = await openSerial();
    const { refusals } = await stty('ispeed 300 ospeed 75 cstopb');
    expect(refusals.map(({ field }) => field)).toEqual(['ispeed', 'ospeed']);
    expect(tty.chip).toEqual({ rate: 9600, externalClock: false });
  });

  test('speed 0 lowers DTR and RTS, and leaving it raises them', async () => {
    const { tty, stty } = await openSerial();
    await stty('0');
    expect(tty.lines).toBe(0);
    await stty('9600');
    expect(tty.lines).toBe(TIOCM.DTR | TIOCM.RTS);
  });
});

describe('refusals', () => {
  test('are named one by one, and the rest holds', async () => {
    const { tty, stty } = await openSerial();
    const { refused, actual } = await stty('250000 cs5 cstopb crtscts iuclc');
    expect(refused.toSorted()).toEqual(['cs5', 'iuclc']);
    expect(actual).toMatchObject({ ospeed: 250000, csize: 8, cstopb: true, crtscts: true });
    expect(tty.chip.rate).toBe(250000);
    expect(tty.word('cflag') & BITS.cflag.CRTSCTS).toBe(BITS.cflag.CRTSCTS);
  });

  test('do not take along a field that needs a later one', async () => {
    const { stty } = await openSerial();
    await stty('start undef');
    expect(await stty('ixon start ^Q cs5')).toMatchObject({ refused: ['cs5'], actual: { ixon: true } });
  });

  test('are not confused with an unplugged device', async () => {
    const { tty, stty } = await openSerial();
    tty.unplugged = true;
    await expect(stty('cstopb')).rejects.toThrow('the device is gone');
  });
});

test('modem lines are read, and both move in one request', async () => {
  const { tty, port } = await openSerial();
  tty.lines |= TIOCM.CTS | TIOCM.RNG;
  await port.setLines({ dtr: false });
  await port.setLines({ dtr: true, rts: false });
  expect(await port.getLines()).toEqual({ dtr: true, rts: false, cts: true, ri: true, dsr: false, dcd: false });
  expect(tty.log).toEqual(['TIOCMBIC', 'TIOCMSET']);
  expect(port.unable).toMatchObject({ lines: undefined, errorCounts: 'This device does not count line errors.' });
});

test('a break is set and cleared', async () => {
  const { tty, control } = await openSerial();
  await control.sendBreak(1);
  expect(tty.log).toEqual(['TIOCSBRK', 'TIOCCBRK']);
});

test.each([
  ['TCIFLUSH', { input: '', output: 'out' }],
  ['TCOFLUSH', { input: 'in', output: '' }],
  ['TCIOFLUSH', { input: '', output: '' }],
] as const)('%s leaves %j', async (queue, left) => {
  const { tty, control } = await openSerial();
  Object.assign(tty, { input: 'in', output: 'out' });
  await control.flush('port', queue);
  expect(tty).toMatchObject(left);
});

test('tcflow sends the stop and start characters, and suspends output', async () => {
  const { tty, control } = await openSerial();
  for (const action of ['TCIOFF', 'TCION', 'TCOOFF'] as const) await control.flow('port', action);
  expect(tty).toMatchObject({ output: '\x13\x11', stopped: true });
});

test('an empty read under min 0 is no hang-up', async () => {
  const { tty, stty, heard, settle } = await openSerial();
  await stty('min 0');
  tty.input = 'hello';
  await settle();
  expect([heard.text, tty.output]).toEqual(['hello', '']);
  expect(heard.ended).not.toHaveBeenCalled();
});

test.each(['zombie', 'unplugged'])('a tty that is %s ends the port', async (state) => {
  const { tty, heard, settle } = await openSerial();
  tty[state] = true;
  await settle();
  expect(heard.ended).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('Lost /dev/cu.usbserial-1'));
});

test('closing discards held output, and restores every byte found, a custom rate too', async () => {
  const tty = new SerialTty();
  tty.storeSpeed(250000);
  const found = Buffer.from(tty.termios);
  const { port, stty } = await openSerial(undefined, tty);
  await stty('sane 115200 crtscts');
  tty.output = 'held';
  await port.close();
  expect(tty).toMatchObject({ termios: found, output: '', chip: { rate: 250000 } });
});

test('closing a native USB board does not go back to 1200, which would start its bootloader', async () => {
  const tty = new SerialTty();
  tty.storeSpeed(1200);
  const { port, stty } = await openSerial('/dev/cu.usbmodem1', tty);
  await stty('115200');
  await port.close();
  expect(tty.termios.readUInt32LE(OFFSET.ospeed)).toBe(115200);
});

test('the kernel forgets the settings at an open, and the wanted ones are given again', async () => {
  const tty = new SerialTty();
  tty.storeSpeed(250000);
  tty.termios.writeUInt32LE(tty.word('cflag') & ~BITS.cflag.HUPCL, OFFSET.cflag);
  tty.open();
  const { port, connection } = await openSerial(undefined, tty, { ospeed: 250000, hupcl: false });
  await connection.settings.applyAll();
  expect(port.found).toMatchObject({ ospeed: 9600, hupcl: true });
  expect([tty.chip.rate, (await port.getAttributes()).hupcl]).toEqual([250000, false]);
});

test('under mdmbuf a lost carrier holds output, where it would otherwise end the port', async () => {
  const { tty, stty, heard, settle } = await openSerial();
  await stty('mdmbuf -clocal');
  tty.setCarrier(false);
  await settle();
  expect([tty.stopped, heard.ended.mock.calls]).toEqual([true, []]);
  tty.setCarrier(true);
  await stty('-mdmbuf');
  tty.setCarrier(false);
  await settle();
  expect([tty.stopped, heard.ended.mock.calls.length]).toEqual([false, 1]);
});
