import { expect, onTestFinished, test } from 'vitest';
import { networkEndpoint, parseNetworkAddress } from '../../../src/ports';
import { TtySession } from '../../../src/session';
import { resolveProfile, surroundings } from '../../support/profiles';
import { endBy, openSession } from '../../support/session';
import { blockHost, planFor, sendFromThread } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';
import { farSide, freePort, listen } from './servers';

const tcp = (port) => `tcp://127.0.0.1:${port}`;
const LOOPBACK = [{ address: '127.0.0.1', family: 4 }];
const failWith = (code) => (_host, _options, done) =>
  setImmediate(() => done(Object.assign(new Error(code), { code })));
const openVia = (lookup, device) => networkEndpoint(parseNetworkAddress(device), lookup).open({ unasked: false });

test('carries bytes, with no warning and no claim of a speed', async () => {
  const server = await listen((socket) => socket.write('hello'));
  const device = `socket://127.0.0.1:${server.port}`;
  const { session, shows, screen, type } = await openSession({ device });
  await shows('hello');
  expect(screen()).toBe(`[Connected to ${device}.]\nhello`);
  expect(session.summary).toBe(`${device}: connected`);
  type('hi');
  expect(String(await farSide(await server.client()).receive(2))).toBe('hi');
});

test('says why a speed, the lines and a break are not to be had', async () => {
  const { session, shows, screen } = await openSession({ device: tcp((await listen()).port), baudRate: 9600 });
  await shows('the server decides speed');
  expect(screen()).not.toContain('115200');
  await expect(session.by('person').setLines({ dtr: true })).rejects.toThrow(/no modem lines. Use rfc2217:/);
  await expect(session.by('person').sendBreak()).rejects.toThrow(/no break/);
});

test('finds the address of a name that has a listener, and refuses in words when none has', async () => {
  const both = (_host, _options, done) => setImmediate(() => done(null, [{ address: '::1', family: 6 }, ...LOOPBACK]));
  const server = await listen();
  await (await openVia(both, `tcp://localhost:${server.port}`)).close();
  await server.client();
  await server.close();
  await expect(openVia(both, `tcp://localhost:${server.port}`)).rejects.toThrow(/refused.*Start the server/);
});

test.each([
  ['an unknown host', failWith('ENOTFOUND'), /host name is unknown. Check its spelling/],
  ['a silent name server', failWith('EAI_AGAIN'), /name server does not answer. Check/],
  ['an unreachable host', failWith('EHOSTUNREACH'), /no route to the host. Check that it is switched on/],
  ['a timeout', () => {}, /no answer within 0.2 s. Check the address/],
])('%s has a cause and a remedy', async (_, lookup, message) => {
  await expect(openVia(lookup, 'tcp://localhost:1?timeout=0.2')).rejects.toThrow(message);
});

test('tells a reset from a close, and connects again after each', async () => {
  const server = await listen();
  const { shows } = await openSession({ device: tcp(server.port) });
  (await server.client(0)).resetAndDestroy();
  await shows(/Lost tcp:.*the server reset the connection. It may have restarted/);
  (await server.client(1)).end('last words');
  await shows(/last words\s+\[Lost tcp:.*the server closed the connection/);
  (await server.client(2)).write('again');
  await shows('again');
});

test('waits for a server that is not up yet only when told to', async () => {
  const port = await freePort();
  await expect(openSession({ device: tcp(port) })).rejects.toThrow(/refused/);
  const { shows } = await openSession({ device: tcp(port), wait: true });
  await shows(/refused.*Waiting for it…/);
  await listen((socket) => socket.write('up'), { port });
  await shows(/Connected.*\nup/);
});

test('backs off from a server that hangs up at once', async () => {
  const times: number[] = [];
  const server = await listen((socket) => (times.push(performance.now()), socket.end()));
  await openSession({ device: tcp(server.port) });
  await server.client(3);
  for (const [index, least] of [240, 490, 990].entries())
    expect(times[index + 1]! - times[index]!).toBeGreaterThan(least);
});

test('release frees the server, and resume connects again', async () => {
  const server = await listen((socket) => socket.resume());
  const { session } = await openSession({ device: tcp(server.port) });
  const first = await server.client();
  await session.by('person').release();
  await until('the close', () => first.closed);
  await session.by('person').resume();
  await server.client(1);
  expect(session.state).toBe('connected');
});

test.each([
  ['close', 'closed'],
  ['release', 'released'],
])('%s does not wait for a connect attempt under way', async (action, state) => {
  const device = 'tcp://localhost:1?timeout=60';
  let lookups = 0;
  const failThenHang = (...args: [unknown, unknown, unknown]) => lookups++ === 0 && failWith('ENOTFOUND')(...args);
  const { settings } = resolveProfile({ device, wait: true }, surroundings());
  const session = new TtySession(networkEndpoint(parseNetworkAddress(device), failThenHang), settings);
  onTestFinished(() => session.close());
  (await session.prepare())();
  await until('a retry', () => lookups === 2);
  const resumed = session.by('person').resume();
  await Promise.all([endBy(session, action), resumed]);
  expect([session.state, lookups]).toEqual([state, 2]);
});

test('holds little of a send that the server does not read, and a drain waits for it', async () => {
  const server = await listen();
  const { session } = await openSession({ device: tcp(server.port) });
  const sending = session.by('person').write(Buffer.alloc(15_000_000)).catch(String);
  await until('output to be held', async () => (await session.status()).sendingHeld);
  await session.by('person').cancelSending();
  expect(await sending).toMatch('cancelled');
  expect((await session.status()).unsentBytes).toSatisfy((unsent: number) => unsent > 0 && unsent <= 65536);

  const drained = session.by('person').drain();
  await until('the wait to show', () => session.waits.all.length === 1);
  await Promise.all([drained, farSide(await server.client()).receive(session.counts.sent)]);
});

test('loses nothing while the host is blocked, since the system holds it', async () => {
  const server = await listen();
  const { received } = await openSession({ device: tcp(server.port) });
  const [client, plan] = [await server.client(), planFor(921600)];
  await sendFromThread(client['_handle'].fd, plan);
  blockHost();
  await until('the last line', () => received().includes(`\n${plan.lines - 1} `));
  expect(received().length).toBe(80 * plan.lines);
});

test('suspends output, and still sends XOFF', async () => {
  const server = await listen();
  const { session } = await openSession({ device: tcp(server.port) });
  await session.by('person').flow('port', 'TCOOFF');
  const written = session.by('person').write(Buffer.from('late'));
  await session.by('person').flow('port', 'TCIOFF');
  await session.by('person').flow('port', 'TCOON');
  await written;
  expect(String(await farSide(await server.client()).receive(5))).toBe('\x13late');
});
