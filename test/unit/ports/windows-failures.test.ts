import { expect, test } from 'vitest';
import { WIN } from '../../../src/ports/windows/headers';
import { until } from '../../support/until.mjs';
import { FakeDriver } from './windows-driver';
import { connect, openBare } from './windows-rig';

function refusing(refused: Record<string, number>) {
  const driver = new FakeDriver().leftAt(9600);
  Object.assign(driver.refused, refused);
  return driver;
}

test('a failed write is told and not repeated, and later ones go out', async () => {
  const { driver, session, seen } = await connect();
  driver.writeFailures.push({ error: WIN.ERROR_SEM_TIMEOUT, count: 2 });
  void session.by('person').write(Buffer.from('first'));
  void session.by('person').write(Buffer.from(' second'));
  await until('the later write', () => String(driver.sent).endsWith('second'));
  await until('the notice', () => /Windows error 121 .* 3 bytes may not have been sent/.test(seen.screen));
  expect([String(driver.sent), session.state]).toEqual(['fi second', 'connected']);
  expect(seen.journal).toContain('COM10: WriteFile failed with Windows error 121.');
});

test('a run of failed writes is told in few notices that count every byte', async () => {
  const { driver, session, seen } = await connect();
  driver.refused.WriteFile = WIN.ERROR_GEN_FAILURE;
  await session.by('person').write(Buffer.alloc(10 * 4096));
  await session.by('person').drain();
  await session.close();
  const told = () => [...seen.screen.matchAll(/so ([\d,]+) bytes/g)].map(([, count]) => +count!.replace(',', ''));
  await until('the sum', () => told().reduce((sum, count) => sum + count, 0) === 10 * 4096);
  expect(told().length).toBeLessThan(10);
  expect(seen.journal.filter((text) => text.includes('WriteFile'))).toHaveLength(told().length);
});

test("a refusal carries SetCommState's error, and the next change does not", async () => {
  const { set, seen } = await connect();
  await expect(set('3000000')).rejects.toThrow(/asked 3000000.*SetCommState failed with Windows error 87/);
  expect((await set('9600')).warnings).toEqual([]);
  expect(seen.journal).toContain('COM10: SetCommState failed with Windows error 87.');
});

test.each([
  ['a CH340', 'VID_1A86&PID_7523', WIN.ERROR_GEN_FAILURE, true],
  ['a CH340', 'VID_1A86&PID_7523', WIN.ERROR_INVALID_PARAMETER, false],
  ['a CP2102', 'VID_10C4&PID_EA60', WIN.ERROR_GEN_FAILURE, false],
])(
  '%s (%s) that takes no settings with error %i opens, and names the old driver: %s',
  async (_, ids, error, isNamed) => {
    const driver = refusing({ SetCommState: error });
    driver.devices.plugUsb('COM10', ids, 1);
    const { seen, session } = await connect({}, driver);
    await until('the error', () => seen.screen.includes(`SetCommState failed with Windows error ${error}`));
    expect([seen.screen.includes('3.5.2019.1'), session.state]).toEqual([isNamed, 'connected']);
  },
);

test('a port whose settings cannot be read is set all the same, and says that it is unconfirmed', async () => {
  const refused = { GetCommState: WIN.ERROR_GEN_FAILURE, ClearCommError: WIN.ERROR_NOT_SUPPORTED };
  const { driver, session, seen } = await connect({ frame: '7E1' }, refusing(refused));
  await until('the warning', () =>
    /115200 7E1 \(unconfirmed\).*GetCommState failed with Windows error 31/s.test(seen.screen),
  );
  await until('a read', () => driver.reads > 0);
  driver.endRead(0);
  await until('the read after an idle one', () => driver.reads > 1);
  driver.arrive('data');
  await until('the data', () => seen.data === 'data');
  expect(seen.screen).not.toMatch(/server|Lost/);
  await session.close();
  expect([driver.speed, driver.dcb[18]]).toEqual([115200, 7]);
  expect(seen.journal.filter((text) => text.startsWith('COM10: GetCommState'))).toHaveLength(1);
});

test('a driver that answers once it has been set is believed from then on', async () => {
  const driver = refusing({ GetCommState: WIN.ERROR_GEN_FAILURE });
  driver.afterCall = (name) => name === 'SetCommState' && delete driver.refused.GetCommState;
  const { seen } = await connect({}, driver);
  await until('the notice', () => seen.screen.includes('Connected'));
  expect(seen.screen).toContain('at 115200 8N1.');
});

test('a device with neither settings nor time-outs is no serial port, and is closed again', async () => {
  const driver = refusing({ GetCommState: WIN.ERROR_INVALID_FUNCTION, SetCommTimeouts: WIN.ERROR_INVALID_FUNCTION });
  await expect(openBare(driver)).rejects.toThrow('not a serial port');
  expect([...driver.openHandles]).toEqual([]);
});

test.each([
  [Infinity, 256 * 1024],
  [65_536, 32 * 1024],
  [4096, 4096],
  [1024, 1024],
])('a driver with room for %i gets a queue of %i, and flow limits that fit it', async (largestQueue, size) => {
  const driver = Object.assign(new FakeDriver().leftAt(9600), { largestQueue, queueSize: 512 });
  for (const limit of [14, 16]) driver.dcb.writeUInt16LE(50_000, limit);
  const { session } = await connect({}, driver);
  expect([driver.queueSize, driver.speed]).toEqual([size, 115200]);
  await session.close();
  expect([driver.speed, driver.dcb.readUInt16LE(14) <= Math.min(size, 4096)]).toEqual([9600, true]);
});

test('a driver that sizes no queue is used as it is', async () => {
  const { driver, seen } = await connect({}, refusing({ SetupComm: WIN.ERROR_NOT_SUPPORTED }));
  expect([driver.speed, seen.journal.filter((text) => text.includes('SetupComm'))]).toEqual([
    115200,
    ['COM10: SetupComm failed with Windows error 50.'],
  ]);
});

test("the reader's failure is noted, and a waiting session's only once", async () => {
  const { driver, session, seen } = await connect();
  await until('a read', () => driver.reads > 0);
  let tries = 0;
  driver.afterCall = (name) => (tries += Number(name === 'CreateFileW'));
  driver.openError = WIN.ERROR_FILE_NOT_FOUND;
  driver.endRead(WIN.ERROR_DEVICE_NOT_CONNECTED);
  await until('some tries', () => session.state === 'waiting' && tries > 3);
  expect(seen.journal.filter((text) => text.includes('Windows error'))).toEqual([
    'COM10: ReadFile failed with Windows error 1167.',
    'COM10: CreateFileW failed with Windows error 2.',
  ]);
});

test.each([WIN.ERROR_SEM_TIMEOUT, WIN.ERROR_NOT_FOUND])(
  'error %i means that a Bluetooth device is away',
  async (openError) => {
    const driver = Object.assign(new FakeDriver(), { openError });
    driver.devices.present.push({
      port: 'COM10',
      nodes: [{ id: 'BTHENUM\\{1101}_LOCALMFG&0002\\7&1&0&98D331F5A1B2_C00000000' }],
    });
    const { session, seen } = await connect({ wait: true }, driver);
    await until('the reason', () => /Bluetooth device on COM10 does not answer.*Waiting/.test(seen.screen));
    driver.openError = 0;
    await until('the connection', () => session.state === 'connected');
    expect(driver.speed).toBe(115200);
  },
);

test('a write that fails again after writes that worked is in the log again', async () => {
  const { driver, session, seen } = await connect();
  for (const round of [1, 2]) {
    driver.writeFailures.push({ error: WIN.ERROR_SEM_TIMEOUT, count: 0 });
    await session.by('person').write(Buffer.from('lost'));
    await session.by('person').write(Buffer.from('fine'));
    await until('the notice', () => seen.screen.split('A write failed').length > round);
  }
  expect(seen.journal.filter((line) => line.includes('WriteFile failed'))).toHaveLength(2);
});
