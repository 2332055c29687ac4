import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect as connectTls } from 'node:tls';
import { expect, test } from 'vitest';
import { MOST_UNREAD } from '../../../../src/features/sharing/outbox';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { dial, RFC2217, run, share, TCP } from './rig';

test('socat and another client both hear the device, and the pane and the log show both ways', async () => {
  const path = join(scratchFolder(), 'log');
  const { session, far, shows } = await connect({ view: 'hex', log: { path, sent: true } });
  const address = await share(session, TCP);
  const listener = await dial(address);
  const socat = run('socat', ['-t', '30', '-', `tcp:${new URL(address).host}`]);
  socat.child.stdin.end('AT\r');
  expect(await far.receiveLike('AT\r')).toBe('AT\r');
  await far.send(Buffer.from('OK\xff', 'latin1'));
  expect([(await socat.ended).output, (await listener.receive(3)).toString('latin1')]).toEqual(['OK\xff', 'OK\xff']);
  await shows(/41 54 0D[^]*4F 4B FF/);
  await session.close();
  expect(readFileSync(path, 'latin1')).toBe('AT\rOK\xff');
});

test.each([TCP, RFC2217])('at %s, no byte of HTTP or TLS reaches the device', async (kind) => {
  const { session, far, screen } = await connect();
  const address = await share(session, kind);
  const { host, port } = new URL(address);
  await expect(fetch(`http://${host}/`, { method: 'POST', body: 'reboot\r' })).rejects.toThrow();
  await new Promise((resolve) => connectTls(Number(port), '127.0.0.1').on('error', resolve));
  const slow = await dial(address);
  for (const letter of 'GET /reboot') await slow.send(letter).then(() => new Promise(setImmediate));
  await slow.closed();
  await until('three notes', () => screen().match(/began as HTTP or TLS/g)?.length === 3);

  for (const text of ['GET temp\r', 'G']) {
    await (await dial(address)).send(text);
    expect(await far.receiveLike(text)).toBe(text);
  }
});

test('a client that stops reading is dropped, and another misses nothing', async () => {
  const { session, far, shows } = await connect({ filter: 'nothing is shown' });
  const address = await share(session, TCP);
  const [, eager] = [await dial(address), await dial(address)];
  await shows(/has connected[^]*has connected/);
  let heard = 0;
  eager.socket.on('data', (bytes) => (heard += bytes.length));
  const megabyte = Buffer.alloc(2 ** 20, `${'x'.repeat(1023)}\n`);
  for (let sent = 0; sent < 3 * MOST_UNREAD;) {
    await far.send(megabyte);
    sent += megabyte.length;
    await until('the eager one', () => heard === sent);
  }
  await shows('was dropped: it left 8 MiB unread');
});

test('a client that sends too fast is made to wait, and loses nothing', async () => {
  const { session, far } = await connect();
  const client = await dial(await share(session, TCP));
  const data = Buffer.alloc(20e6, 'abcdefg');
  void client.send(data);
  await until('the port to be full', async () => (await session.status()).sendingHeld);
  expect([session.queuedBytes < 200_000, client.socket.writableLength > 0]).toEqual([true, true]);
  expect((await far.receive(data.length)).equals(data)).toBe(true);
});

test('a ninth client is turned away', async () => {
  const { session, shows } = await connect();
  const address = await share(session, TCP);
  for (let count = 0; count < 8; count++) await dial(address);
  await (await dial(address)).closed();
  await shows('a share takes 8');
});

test('what is sent while the port is released is dropped with a note, and the client stays', async () => {
  const { session, far, shows } = await connect();
  const client = await dial(await share(session, TCP));
  await session.by('person').release();
  await client.send('lost');
  await shows('sends is dropped');
  await session.by('person').resume();
  await client.send('new');
  expect(await far.receiveLike('new')).toBe('new');
});
