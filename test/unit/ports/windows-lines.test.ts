import { expect, test } from 'vitest';
import { WIN } from '../../../src/ports/windows/headers';
import { until } from '../../support/until.mjs';
import { FakeDriver } from './windows-driver';
import { connect, openBare } from './windows-rig';

/** Bit fields of a DCB that an earlier program has left. */
const LEFT = { down: 0x1, up: 0x1011, 'under RTS/CTS': 0x2015 };
const left = (state: keyof typeof LEFT, speed = 9600) => new FakeDriver().leftAt(speed, LEFT[state]);
const LOW = { dtr: false, rts: false };

const CLOSES = {
  Disconnect: (session) => session.close(),
  Release: (session) => session.by('person').release(),
  'a release for a task': (session) => session.by({ role: 'task', name: 'upload' }).release(),
};

test.each(
  Object.keys(CLOSES).flatMap((close) =>
    Object.keys(LEFT).flatMap((state) => ['none', 'rtscts'].map((flow) => [close, state, flow])),
  ),
)('%s lowers RTS first: found %s, flow %s', async (close, state, flow) => {
  const { driver, session } = await connect({ flow }, left(state as never));
  driver.wire.length = 0;
  await CLOSES[close](session);
  expect(driver.wire).toEqual(['DTR', 'none']);
});

test('closing does not raise RTS for a handshake that was found', async () => {
  const { driver, session } = await connect(LOW, left('under RTS/CTS'));
  await session.close();
  expect(driver.wire).toEqual(['DTR', 'DTR+RTS', 'DTR', 'none']);
});

test('a session at 1200 baud closes without starting a bootloader', async () => {
  const { driver, session } = await connect({ baudRate: 1200 }, left('up'));
  await session.close();
  expect([driver.touches, driver.speed]).toEqual([0, 9600]);
});

test('the 1200 baud touch drops DTR at that speed, and leaves it set', async () => {
  const { driver, session } = await connect({}, left('up'));
  await session.by('person').resetBoard('touch1200');
  expect([driver.touches, driver.speed, driver.lines, session.state]).toEqual([1, 1200, LOW, 'released']);
});

test('the esp32 reset passes through RTS alone once, and the close after it does not', async () => {
  const { driver, session } = await connect({}, left('up'));
  driver.wire.length = 0;
  await session.by('person').resetBoard('esp32');
  await session.close();
  expect(driver.wire).toEqual(['RTS', 'none']);
});

test.each([
  [LOW, []],
  [{ rts: false }, ['DTR']],
  [{}, ['DTR', 'DTR+RTS']],
  [{ port: '0' }, []],
])('opening with %j raises only what is wanted', async (profile, wire) => {
  expect((await connect(profile, left('down'))).driver.wire).toEqual(wire);
});

test.each([9600, 1200])('lines that the driver raises at %i baud are lowered safely, and stay down', async (speed) => {
  const { driver, session } = await connect(LOW, left('up', speed));
  await session.by('person').release();
  await session.by('person').resume();
  expect([driver.wire, driver.touches]).toEqual([['DTR', 'DTR+RTS', 'DTR', 'none'], 0]);
});

function talkingFromTheOpen(driver: FakeDriver) {
  driver.afterCall = (name) => {
    if (!driver.openHandles.size || name === 'CreateEventW' || driver.speed !== 9600) return;
    driver.arrive('?');
    driver.errorFlags = WIN.CE_FRAME;
  };
  return driver;
}

test('what came at the old speed is neither shown nor counted, and an answer to DTR is shown', async () => {
  const driver = Object.assign(talkingFromTheOpen(left('down')), { greeting: 'hello' });
  const { session, seen } = await connect({}, driver);
  await until('the greeting', () => seen.data.includes('hello'));
  expect([seen.data, (await session.status()).errors?.frame]).toEqual(['hello', 0]);
});

test('the port opens at the wanted speed, and tells what the driver had', async () => {
  const driver = left('up');
  const port = await openBare(driver, { attributes: { ospeed: 57600, cstopb: true } });
  expect([driver.speed, port.found.ospeed, port.found.cstopb]).toEqual([57600, 9600, false]);
  await port.close();
  expect(driver.speed).toBe(9600);
});

test('early input is kept where the speed and frame were right already', async () => {
  const { seen } = await connect({ baudRate: 9600 }, Object.assign(left('up'), { greeting: 'early' }));
  await until('the input', () => seen.data !== '');
  expect(seen.data).toBe('early');
});

test('an opening that is called off while the reader starts leaves the port alone', async () => {
  const [driver, cancel] = [new FakeDriver(), new AbortController()];
  const opening = openBare(driver, { signal: cancel.signal });
  cancel.abort(new Error('Released.'));
  await expect(opening).rejects.toThrow('Released.');
  expect(driver.openedAs).toBe('');
});

test('lines that the user has lowered stay low through a release for a task', async () => {
  const { driver, session } = await connect({}, left('up'));
  const task = { role: 'task', name: 'upload' } as const;
  await session.by('person').setLines(LOW);
  driver.wire.length = 0;
  await session.by(task).release();
  await session.by(task).resume();
  expect(driver.wire).toEqual([]);
});

test.each([
  ['down', []],
  ['up', ['DTR', 'DTR+RTS', 'DTR', 'none']],
] as const)('a port found %s is left so for the next open', async (state, wire) => {
  const { driver, session } = await connect({}, left(state));
  await session.close();
  driver.wire.length = 0;
  await connect(LOW, driver);
  expect(driver.wire).toEqual(wire);
});
