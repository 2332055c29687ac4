import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveProfile } from '../../../support/profiles';
import { connect, connectWired, openSession, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { dial, pyserial, RFC2217, share, speed } from './rig';
import { comPort } from '../../network/servers';

const [XON_XOFF, DTR_OFF, RTS_OFF] = [comPort(5, 2), comPort(5, 9), comPort(5, 12)];

test('a client that dies while its own flow control holds its output gives the line back', async () => {
  const { session, far } = await connect({ baudRate: 9600 });
  const client = await dial(await share(session, RFC2217));
  await client.send(Buffer.concat([speed(19200), XON_XOFF]));
  await until('its flow control', () => far.flags().includes('ixon'));
  await far.send('\x13.');
  await until('the XOFF', () => session.counts.received === 1);
  await client.send('held');
  await until('its bytes to wait', () => session.queuedBytes > 0);
  client.socket.resetAndDestroy();
  await until(
    () => `the line: ${session.owner?.name} has it, at ${far.stty('speed')}`,
    () => session.owner?.kind !== 'client',
  );
});

test('a script that is killed in a long write gives the line back while the device takes nothing', async () => {
  const { session, far } = await connect({ baudRate: 9600 });
  const link = await share(session, join(scratchFolder(), 'tty'));
  const python = pyserial(link, "port.write(b'x' * 5_000_000)", 'baudrate=19200');
  await until('the port to be full', async () => (await session.status()).sendingHeld);
  python.child.kill('SIGKILL');
  await python.ended;
  await until(
    () => `the line: ${session.owner?.name} has it, at ${far.stty('speed')}`,
    () => session.owner?.kind !== 'client',
  );
});

test('pyserial connects to the share of a virtual port', async () => {
  const { session } = await openSession({ virtual: join(scratchFolder(), 'ttyV0') });
  const { errors } = await pyserial(await share(session, RFC2217), '', 'baudrate=57600').ended;
  expect(errors.trim().split('\n').at(-1)).toBe('');
});

test("a client's DTR and RTS hold through a replug", async () => {
  const { session, far, board, wire } = await connectWired();
  const client = await dial(await share(session, RFC2217));
  await client.send(Buffer.concat([DTR_OFF, RTS_OFF]));
  await until('its lines', () => !wire.dtr && !wire.rts);
  board.unplug(far);
  await until('the loss', () => session.state === 'waiting');
  const next = board.plug();
  await until('the connection', () => session.state === 'connected');
  await client.send('x');
  await next.receive(1);
  expect({ dtr: wire.dtr, rts: wire.rts }).toEqual({ dtr: false, rts: false });
});

test("an edited profile leaves a client's DTR alone", async () => {
  const { session, board, wire } = await connectWired({ dtr: true });
  const client = await dial(await share(session, RFC2217));
  await client.send(DTR_OFF);
  await until('its line', () => !wire.dtr);
  await session.reconfigure(resolveProfile({ device: board.path, dtr: true, charDelay: 1 }).settings);
  expect(wire.dtr).toBe(false);
});

test("an edited profile's DTR is there when the client has left", async () => {
  const { session, board, wire } = await connectWired({ dtr: true });
  const client = await dial(await share(session, RFC2217));
  await client.send(DTR_OFF);
  await until('its line', () => !wire.dtr);
  await session.reconfigure(resolveProfile({ device: board.path, dtr: false }).settings);
  client.socket.end();
  await until('the line', () => session.owner?.kind !== 'client');
  expect({ wanted: session.wantedLines.dtr, actual: wire.dtr }).toEqual({ wanted: false, actual: false });
});

test('a client that is killed in a long write gives the line back, though its end is behind its bytes', async () => {
  const { session, shows } = await connect();
  const python = pyserial(await share(session, RFC2217), "port.write(b'x' * 300_000)\nprint('written')\nwait()");
  await python.prints('written');
  python.child.kill('SIGKILL');
  await shows('the rest is dropped');
  await until('the line', () => session.owner?.kind !== 'client');
});

test('a client does not get the line during Send File, and the pane says so', async () => {
  const { session, far, screen } = await connect({ charDelay: 20 });
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, 'x'.repeat(100_000));
  session
    .by('person')
    .sendFile(path)
    .catch(() => undefined);
  await far.receive(1);
  await pyserial(await share(session, RFC2217), '').ended;
  expect([screen(), session.owner?.name]).toEqual([
    expect.stringContaining('since a file or a transfer has it'),
    'Sending a file',
  ]);
});
