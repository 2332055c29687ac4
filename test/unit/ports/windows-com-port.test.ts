import { expect, test } from 'vitest';
import { WIN } from '../../../src/ports/windows/headers';
import { frameChange, frameOf } from '../../../src/termios';
import { until } from '../../support/until.mjs';
import { FakeDriver } from './windows-driver';
import { connect, openBare } from './windows-rig';

test('opens a port above COM9 by its device path, raw and with both lines up', async () => {
  const { driver, seen } = await connect();
  expect(driver.openedAs).toBe('\\\\.\\COM10');
  expect(driver.dcb.toString('hex')).toBe('1c00000000c20100911000000000000800020800001113' + '0000000000');
  await until('the notice', () => seen.screen.includes('Connected to COM10 at 115200 8N1'));
  expect(seen.screen).not.toContain('refused');
});

test('configures a USB board whose DCB is all zeros, and clears what would alter data', async () => {
  const driver = new FakeDriver();
  driver.dcb.fill(0, 4).writeUInt32LE(0x4c48, 8);
  await connect({}, driver);
  expect([driver.speed, driver.bits, driver.dcb[21], driver.dcb[22]]).toEqual([115200, 0x1091, 0x11, 0x13]);
});

test.each([
  ['8N1', [8, 0, 0]],
  ['7O1', [7, 1, 0]],
  ['7E2', [7, 2, 2]],
  ['8M1', [8, 3, 0]],
  ['6S2', [6, 4, 2]],
  ['5N2', [5, 0, 1]],
])('sets and reads back %s', async (frame, bytes) => {
  const { driver, session } = await connect();
  const { actual, refused } = await session.by('person').setAttributes('port', frameChange(frame));
  expect([[...driver.dcb.subarray(18, 21)], frameOf(actual), refused]).toEqual([bytes, frame, []]);
});

test('takes any rate, and applies the rest of a request whose rate the driver refuses', async () => {
  const { driver, set } = await connect();
  await set('74880');
  const { actual, refused } = await set('3000000 cstopb ixon start ^A');
  expect(refused).toEqual(['3000000']);
  expect(actual).toMatchObject({ ospeed: 74880, cstopb: true, ixon: true, start: 1 });
  expect(driver.speed).toBe(74880);
});

test.each([
  ['icanon', /no line discipline/],
  ['-hupcl', /driver decides/],
  ['parmrk', /does not mark/],
  ['ispeed 300', /one speed/],
  ['start ^S', /asked start \^S, actual start \^Q/],
  ['stop undef', /asked stop undef/],
])('refuses %s', async (words, reason) => {
  await expect((await connect()).set(words)).rejects.toThrow(reason);
});

test('a drain waits for CTS, and changes nothing if cancelled', async () => {
  const { driver, session, set } = await connect({ flow: 'rtscts' });
  await session.by('person').write(Buffer.from('held'));
  const cancel = new AbortController();
  const cancelled = set('9600', { when: 'TCSADRAIN', signal: cancel.signal });
  await until('the wait', () => session.waits.all.length > 0);
  cancel.abort();
  await expect(cancelled).rejects.toThrow();
  expect([driver.speed, String(driver.sent)]).toEqual([115200, '']);

  const drained = set('9600', { when: 'TCSADRAIN' });
  expect((await session.status()).unsentBytes).toBe(4);
  driver.setModemStatus(WIN.MS_CTS_ON);
  await drained;
  expect([driver.speed, String(driver.sent)]).toEqual([9600, 'held']);
});

test("a drain allows for the chip's buffer", async () => {
  const { session } = await connect({ baudRate: 9600 });
  const started = performance.now();
  await session.by('person').write(Buffer.alloc(96));
  await session.by('person').drain();
  expect(performance.now() - started).toBeGreaterThan(95);
});

test('a flush takes back held output, and later writes go out', async () => {
  const { driver, session } = await connect({ flow: 'rtscts' });
  await session.by('person').write(Buffer.from('never'));
  await session.by('person').flush('port', 'TCOFLUSH');
  driver.setModemStatus(WIN.MS_CTS_ON);
  await session.by('person').write(Buffer.from('later'));
  await session.by('person').drain();
  expect(String(driver.sent)).toBe('later');
});

test('an input flush empties the driver', async () => {
  const driver = new FakeDriver();
  const port = await openBare(driver);
  driver.arrive('stale');
  await port.flush('TCIFLUSH');
  expect(driver.unread).toHaveLength(0);
  await port.close();
});

test('suspends output, and sends flow characters unless CTS would hold them for good', async () => {
  const { driver, session, set } = await connect();
  await session.by('person').flow('port', 'TCOOFF');
  const written = session.by('person').write(Buffer.from('x'));
  await session.by('person').flow('port', 'TCIOFF');
  await session.by('person').flow('port', 'TCOON');
  await written;
  expect(String(driver.sent)).toBe('\x13x');
  await set('crtscts');
  await expect(session.by('person').flow('port', 'TCION')).rejects.toThrow('CTS is low');
});

test('moves the lines without passing through RTS alone, and a new speed leaves them', async () => {
  const { driver, session, set } = await connect({ dtr: false, rts: false });
  driver.escapes.length = 0;
  await session.by('person').setLines({ dtr: true, rts: true });
  await session.by('person').setLines({ dtr: false, rts: false });
  expect(driver.escapes).toEqual(['SETDTR', 'SETRTS', 'SETDTR', 'CLRRTS', 'CLRDTR']);
  await set('9600');
  expect(driver.bits & 0x3030).toBe(0);
  driver.setModemStatus(WIN.MS_DSR_ON | WIN.MS_RLSD_ON);
  const { lines } = await session.status();
  expect(lines).toEqual({ dtr: false, rts: false, cts: false, dsr: true, dcd: true, ri: false });
});

test('leaves RTS to the driver under RTS/CTS', async () => {
  const { driver, session } = await connect({ flow: 'rtscts' });
  expect(driver.bits & 0x3004).toBe(0x2004);
  await expect(session.by('person').setLines({ rts: false })).rejects.toThrow('drives RTS itself');
});

test('speed 0 drops the lines, and a break is set and cleared', async () => {
  const { driver, session, set } = await connect();
  driver.escapes.length = 0;
  expect((await set('0')).actual.ospeed).toBe(0);
  await set('9600');
  await session.by('person').sendBreak(1);
  expect(driver.escapes).toEqual(['CLRRTS', 'CLRDTR', 'SETDTR', 'SETRTS', 'SETDTR', 'SETBREAK', 'CLRBREAK']);
});

test('counts errors since the open, whichever call cleared their flags', async () => {
  const driver = new FakeDriver();
  driver.errorFlags = WIN.CE_BREAK;
  const { session } = await connect({}, driver);
  driver.errorFlags = WIN.CE_FRAME | WIN.CE_RXOVER;
  await session.by('person').drain();
  driver.errorFlags = WIN.CE_FRAME | WIN.CE_RXPARITY;
  expect((await session.status()).errors).toEqual({ frame: 2, parity: 1, overrun: 1, break: 0 });
});

test('reads on after an aborted read', async () => {
  const { driver, seen } = await connect();
  await until('a read', () => driver.reads > 0);
  driver.endRead(WIN.ERROR_OPERATION_ABORTED);
  driver.arrive('still here');
  await until('the data', () => seen.data === 'still here');
});

test.each([
  ['fails', WIN.ERROR_ACCESS_DENIED],
  ['aborts', WIN.ERROR_OPERATION_ABORTED],
  ['times out', 0],
])('sees an unplug that %s the read, and frees every handle', async (_, error) => {
  const { driver, session } = await connect();
  await until('a read', () => driver.reads > 0);
  driver.failure = WIN.ERROR_BAD_COMMAND;
  driver.endRead(error);
  await until('the loss', () => session.state === 'waiting');
  expect([...driver.openHandles]).toEqual([]);
  driver.failure = 0;
  await until('the return', () => session.state === 'connected');
});

test('closes with output held, and restores the frame but not 1200 baud', async () => {
  const { driver, session } = await connect({ flow: 'rtscts' });
  await session.by('person').write(Buffer.from('held'));
  await session.close();
  expect([String(driver.sent), [...driver.openHandles]]).toEqual(['', []]);
  expect([driver.speed, driver.dcb[18], driver.dcb[19]]).toEqual([115200, 7, 2]);
});

test.each([
  [WIN.ERROR_FILE_NOT_FOUND, 'ENOENT'],
  [WIN.ERROR_ACCESS_DENIED, 'EBUSY'],
  [WIN.ERROR_SEM_TIMEOUT, 'ETIMEDOUT'],
  [9999, 'EIO'],
])('error %i from opening is %s', async (openError, code) => {
  await expect(openBare(Object.assign(new FakeDriver(), { openError }))).rejects.toMatchObject({ code });
});
