import { describe, expect, test } from 'vitest';
import { parseStty } from '../../../src/termios';
import { openSession } from '../../support/session';
import { until } from '../../support/until.mjs';
import { comPort, listen, scriptedServer } from './servers';

const openOn = async (serve, options = '') =>
  openSession({ device: `rfc2217://127.0.0.1:${(await listen(serve)).port}${options}` });

function flood(socket, chunk) {
  const fill = () => {
    while (socket.writable && socket.write(chunk));
  };
  socket.on('drain', fill);
  fill();
}

test.each([
  ['is silent', (socket) => socket.resume()],
  ['echoes', (socket) => socket.pipe(socket)],
])('a server that %s fails plainly', async (_, serve) => {
  await expect(openOn(serve, '?timeout=0.2')).rejects.toThrow(
    /^Cannot connect to .*did not negotiate RFC 2217 within 0.2 s. If it sends plain bytes, use tcp:\/\/127/,
  );
});

test('a server that floods instead of negotiating is not read beyond a bound', async () => {
  let client;
  const serve = (socket) => flood((client = socket), Buffer.alloc(65536, 'x'));
  await expect(openOn(serve, '?timeout=1')).rejects.toThrow(/did not negotiate/);
  // Most of it is in the system's buffers.
  expect(client.bytesWritten).toBeLessThan(50_000_000);
});

test.each([
  ['declines', (socket) => socket.write(Buffer.from([255, 254, 44])), /declines RFC 2217/],
  [
    'sends an endless sub-negotiation',
    (socket) => (socket.write(Buffer.from([255, 250, 44])), flood(socket, Buffer.alloc(65536))),
    /never ended it/,
  ],
  [
    'asks without end and never reads',
    (socket) => flood(socket, Buffer.alloc(60000, Buffer.from([255, 253, 24]))),
    /commands pile up/,
  ],
])('a server that %s fails without waiting for the timeout', async (_, serve, message) => {
  await expect(openOn(serve, '?timeout=60')).rejects.toThrow(message);
});

test('a server that turns us away is quoted, without its control characters', async () => {
  const serve = (socket) => socket.resume().end('Port\x1b in use\r\n');
  await expect(openOn(serve)).rejects.toThrow(/closed the connection. It said: "Port in use".$/);
});

test('a sub-negotiation left open ends a running link, after the data before it', async () => {
  const server = await scriptedServer();
  const { shows } = await openSession({ device: `${server.device}?timeout=1`, reconnect: false });
  (await server.client()).write(Buffer.from('before\xff\xfa\x2c\x6b', 'latin1'));
  await shows(/before\s+\[Lost .*never ended it/);
});

test('what the device said during negotiation is kept', async () => {
  const server = await scriptedServer((command) => void (command === 11 && server.clients[0]!.write('boot')));
  const { received } = await openSession({ device: server.device });
  await until('the data', () => received().length >= 4);
  expect(String(received())).toBe('boot');
});

test('shows what the server confirmed, not what was asked', async () => {
  const answers = { 1: [0, 0, 0x25, 0x80], 2: [8] };
  const server = await scriptedServer((command, [value]) => (command === 5 && value === 9 ? [8] : answers[command]));
  const { session, shows } = await openSession({ device: server.device });
  await shows('asked 115200 baud, actual 9600');
  expect((await session.by('person').setAttributes('port', parseStty('cs7 cstopb'))).refused).toEqual(['cs7']);
  expect(session.condition).toBe('9600 8N2');
  await expect(session.by('person').setAttributes('port', parseStty('icrnl'))).rejects.toThrow(/Set this on the pane/);
  await expect(session.by('person').setLines({ dtr: false })).rejects.toThrow(/refused to move DTR/);
});

test('tells of a setting that the server changes, and passes over malformed ones', async () => {
  const server = await scriptedServer();
  const { shows } = await openSession({ device: server.device });
  const messages = [comPort(102, 99), comPort(103, 77), comPort(101, 1), comPort(), comPort(101, 0, 0, 0x4b, 0)];
  (await server.client()).write(Buffer.concat(messages));
  await shows('The other side set 19200 8N1.');
});

test('ign_set_control does without answers, and poll_modem asks for the lines', async () => {
  const server = await scriptedServer((command) => ({ 5: null, 7: [0x10] })[command]);
  const { session } = await openSession({ device: `${server.device}?ign_set_control&poll_modem`, flow: 'rtscts' });
  await session.by('person').setLines({ dtr: false });
  await until('CTS', async () => (await session.status()).lines?.cts);
  expect(server.seen.requests).toContainEqual([5, 9]);
  expect([session.condition, (await session.status()).lines?.dtr]).toEqual(['115200 8N1 RTS/CTS', false]);
});

test('turns off the flow control of a server that will not say what it has', async () => {
  const server = await scriptedServer((command) => (command === 5 ? null : undefined));
  await openSession({ device: server.device });
  expect(server.seen.requests).toContainEqual([5, 1]);
});

test('learns unprompted that its output has left', async () => {
  const server = await scriptedServer();
  const { session, shows } = await openSession({ device: server.device });
  const asked = server.seen.requests.length;
  await session.by('person').write(Buffer.from('x'));
  await until('a request', () => server.seen.requests.length > asked);
  (await server.client()).write('answered');
  await shows('answered');
  expect((await session.status()).unsentBytes).toBe(0);
});

test('each flush purges its own queue', async () => {
  const server = await scriptedServer();
  const { session } = await openSession({ device: server.device });
  for (const queue of ['TCIFLUSH', 'TCOFLUSH', 'TCIOFLUSH'] as const) await session.by('person').flush('port', queue);
  expect(server.seen.requests.slice(-3).flat()).toEqual([12, 1, 12, 2, 12, 3]);
});

test('holds output while the server asks for a pause', async () => {
  const server = await scriptedServer();
  const { session, shows } = await openSession({ device: server.device });
  const client = await server.client();
  client.write(Buffer.concat([comPort(108), Buffer.from('paused')]));
  await shows('paused');
  const written = session.by('person').write(Buffer.from('held'));
  expect(session.counts.sent).toBe(0);
  client.write(comPort(109));
  await written;
  await until('the data', () => server.seen.data === 'held');
});

test('holds commands too during that pause, and then sends them in order', async () => {
  const server = await scriptedServer();
  const { session, shows } = await openSession({ device: `${server.device}?ign_set_control` });
  const client = await server.client();
  client.write(Buffer.concat([comPort(108), Buffer.from('paused')]));
  await shows('paused');
  const asked = server.seen.requests.length;
  await session.by('person').setLines({ dtr: false });
  await session.by('person').setLines({ rts: false });
  client.write('still');
  await shows('still');
  expect(server.seen.requests.slice(asked)).toEqual([]);
  client.write(comPort(109));
  await until('the commands', () => server.seen.requests.length === asked + 2);
  expect(server.seen.requests.slice(asked).flat()).toEqual([5, 9, 5, 12]);
});

test.each([100, 0])('gives its signature when asked with code %i, and not when told one', async (code) => {
  const server = await scriptedServer((command) => (command === 0 ? null : undefined));
  const { session, shows } = await openSession({ device: server.device });
  (await server.client()).write(Buffer.concat([comPort(code, 65), comPort(code), Buffer.from('asked')]));
  await shows('asked');
  await session.by('person').flush('port', 'TCIFLUSH');
  expect(server.seen.requests.filter(([command]) => command === 0)).toEqual([[0, ...Buffer.from('Serial TTY')]]);
});

const isQuery = (value: number[]) => !value.some(Boolean);
const zeroes = (value: number[]) => value.map(() => 0);
const SET_115200 = [1, 0, 1, 0xc2, 0];

describe.each([
  ['answers nothing', () => null],
  ['answers only queries', (_, value) => (isQuery(value) ? undefined : null)],
  ['answers every setting with 0', (command, value) => (command < 5 ? zeroes(value) : undefined)],
])('a server that agrees and %s', (_, answer) => {
  test.each(['', '&ign_set_control'])('is used, with its settings unconfirmed %s', async (option) => {
    const server = await scriptedServer(answer);
    const { session, shows } = await openSession({ device: `${server.device}?timeout=1${option}` });
    await shows(/Connected to .* at 115200 8N1 \(unconfirmed\)/);
    const { warnings } = await session.by('person').setAttributes('port', parseStty('300 cs7'));
    expect([session.condition, warnings.join()]).toEqual([
      '300 7N1 (unconfirmed)',
      expect.stringMatching('not confirmed'),
    ]);

    await session.by('person').setLines({ dtr: false });
    await session.by('person').sendBreak(1);
    await session.by('person').flush('port', 'TCIFLUSH');
    await session.by('person').write(Buffer.from('hi'));
    await session.by('person').drain();
    await until('the data', () => server.seen.data === 'hi');
    expect(server.seen.requests).toEqual(
      expect.arrayContaining([SET_115200, [1, 0, 0, 1, 44], [2, 7], [5, 9], [5, 5]]),
    );
  });
});

test('a server that answers queries with 0 is sent every setting', async () => {
  const server = await scriptedServer((_, value) => (isQuery(value) ? zeroes(value) : undefined));
  const { session } = await openSession({ device: server.device });
  expect(server.seen.requests).toEqual(expect.arrayContaining([SET_115200, [2, 8], [3, 1], [4, 1]]));
  expect(session.condition).toBe('115200 8N1');
});

test('a server that has confirmed a change must confirm the next, and a late answer still counts', async () => {
  let isMute = false;
  const server = await scriptedServer(() => (isMute ? null : undefined));
  const { session, shows } = await openSession({ device: `${server.device}?timeout=1` });
  isMute = true;
  await expect(session.by('person').setAttributes('port', parseStty('300'))).rejects.toThrow(
    'did not confirm the settings',
  );
  (await server.client()).write(comPort(101, 0, 0, 1, 44));
  await shows('The other side set 300 8N1.');
});

test('a change that drains waits until the server has read the data', async () => {
  const server = await scriptedServer();
  const { session } = await openSession({ device: server.device });
  const client = (await server.client()).pause();
  await session.by('person').write(Buffer.from('first'));
  const change = session.by('person').setAttributes('port', parseStty('300'), { when: 'TCSADRAIN' });
  await until('output to count as held', async () => (await session.status()).sendingHeld);
  expect(session.waits.all).toHaveLength(1);
  client.resume();
  expect([(await change).actual.ospeed, server.seen.data]).toEqual([300, 'first']);
});

test('closing does not wait for a server that is slow to negotiate', async () => {
  let isMute = false;
  const server = await scriptedServer(() => (isMute ? null : undefined));
  const { session } = await openSession({ device: `${server.device}?timeout=60` });
  isMute = true;
  (await server.client()).destroy();
  const second = await server.client(1);
  await session.close();
  await until('the attempt to end', () => second.closed);
  expect(session.state).toBe('closed');
});

/** It has no speed but 115200 and no DTR, and confirms our first change only after we have stopped waiting. */
async function afterOneLateAnswer() {
  let isSlow = true;
  const server = await scriptedServer((command, value) => {
    if (isSlow) return command === 1 && value.some(Boolean) ? null : undefined;
    return command === 1 ? [0, 1, 0xc2, 0] : command === 5 && value[0] === 9 ? [8] : undefined;
  });
  const opened = await openSession({ device: `${server.device}?timeout=0.5` });
  isSlow = false;
  (await server.client()).write(Buffer.concat([comPort(101, 0, 1, 0xc2, 0), Buffer.from('late')]));
  await opened.shows('late');
  return opened;
}

test('a server that was slow once is heard when it refuses DTR', async () => {
  const { session } = await afterOneLateAnswer();
  await expect(session.by('person').setLines({ dtr: false })).rejects.toThrow('refused');
});

test('a server that was slow once is heard when it refuses a speed', async () => {
  const { session } = await afterOneLateAnswer();
  await expect(session.by('person').setAttributes('port', parseStty('300'))).rejects.toThrow();
});
