import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TelnetDecoder } from '../../../../src/ports/network/telnet';
import { connect, connectWired } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { comPort } from '../../network/servers';
import { dial, pyserial, RFC2217, share, speed, TCP } from './rig';

const reaches = (far, baud: string) => until(`${baud} baud`, () => far.stty('speed') === baud);

async function hears(client, wanted: Buffer) {
  let heard = Buffer.alloc(0);
  while (!heard.includes(wanted)) heard = Buffer.concat([heard, await client.receive(1)]);
}

describe('pyserial', () => {
  test("connects to a port without lines, and the session's speed is back for the boot log", async () => {
    const { session, far, shows, received } = await connect({ baudRate: 9600, charDelay: 5000 });
    const code =
      'port.dtr = False\nport.write(bytes(range(256)))\nprint(port.read(256) == bytes(range(256)), port.cts)\nwait()';
    const python = pyserial(await share(session, RFC2217), code, 'baudrate=460800, stopbits=2');
    const bytes = await far.receive(256);
    expect([far.stty('speed'), far.flags().includes('cstopb'), session.wantedAttributes.ospeed]).toEqual([
      '460800',
      true,
      9600,
    ]);
    await far.send(bytes);
    await python.prints('True False');
    expect(received()).toEqual(bytes);
    python.child.stdin.end('\n');
    await reaches(far, '9600');
    expect(far.flags()).toContain('-cstopb');
    await shows(/Client 127\.0\.0\.1:\d+ has left/);
  });

  test("moves the lines and breaks in the order sent, sees the modem lines, and leaves the session's", async () => {
    const { session, wire } = await connectWired({ dtr: true, rts: false });
    const code =
      'port.dtr = False\nport.dtr = True\nport.rts = False\nport.send_break(0.01)\nport.dtr = False\nprint(port.cts, port.ri)';
    wire.history.length = 0;
    expect(await pyserial(await share(session, RFC2217), code).ended).toEqual({
      status: 0,
      output: 'True False\n',
      errors: '',
    });
    await until('the line to be given back', () => session.owner?.kind !== 'client');
    expect(wire.history.filter((state, index) => index > 0 || state !== 'DTR')).toEqual([
      'DTR+RTS',
      'RTS',
      'DTR+RTS',
      'DTR',
      'DTR+break',
      'DTR',
      '',
      'DTR',
    ]);
  });

  test('is told what the driver refuses', async () => {
    const { session } = await connect();
    const { errors } = await pyserial(await share(session, RFC2217), '', "parity='E'").ended;
    expect(errors).toContain("rejected value for option 'parity'");
  });
});

test('a change of speed waits for the bytes before it, and those after wait for it', async () => {
  const { session, far } = await connect({ baudRate: 9600 });
  const speeds: number[] = [];
  session.record.onEntry(({ kind }) => kind === 'data' && speeds.push(session.speed));
  const client = await dial(await share(session, RFC2217));
  await client.send(Buffer.concat([Buffer.from('a'), speed(19200), Buffer.from('b'), speed(38400), Buffer.from('c')]));
  expect([String(await far.receive(3)), speeds]).toEqual(['abc', [9600, 19200, 38400]]);
});

test('a purge takes back output that is held, and a suspended client misses nothing', async () => {
  const { session, far } = await connect();
  const client = await dial(await share(session, RFC2217));
  await session.by('person').flow('port', 'TCOOFF');
  await client.send(Buffer.concat([Buffer.from('held'), comPort(12, 2)]));
  await hears(client, comPort(112, 2));
  await session.by('person').flow('port', 'TCOON');
  await client.send(Buffer.concat([comPort(8), Buffer.from('new')]));
  expect(await far.receiveLike('new')).toBe('new');
  await far.send('kept');
  await until('it to arrive', () => session.counts.received === 4);
  await client.send(Buffer.concat([comPort(9), comPort(0)]));
  await hears(client, Buffer.concat([Buffer.from('kept'), comPort(100, ...Buffer.from('Serial TTY'))]));
});

test('the modem lines are reported to a client that takes up our offer without a word', async () => {
  const { session } = await connectWired();
  const client = await dial(await share(session, RFC2217));
  await client.send(speed(19200));
  await hears(client, comPort(107, 0xb0));
});

test('a change of the modem lines is reported', async () => {
  const { session, board, far } = await connectWired();
  const client = await dial(await share(session, RFC2217));
  await client.send(Buffer.of(255, 251, 44));
  await hears(client, comPort(107, 0xb0));
  board.unplug(far);
  await hears(client, comPort(107, 0x0b));
});

describe('the line', () => {
  async function withHolder(profile = {}) {
    const opened = await connect({ baudRate: 9600, ...profile });
    const address = await share(opened.session, RFC2217);
    const holder = await dial(address);
    await holder.send(speed(19200));
    await reaches(opened.far, '19200');
    return { ...opened, address, holder };
  }

  test('is changed by one client at a time, and the next has it as soon as that has left', async () => {
    const { address, holder, far, shows } = await withHolder();
    const second = await dial(address);
    await second.send(speed(38400));
    await hears(second, comPort(101, 0, 0, 0x4b, 0));
    await shows('cannot change the line');
    holder.socket.end();
    await holder.closed();
    await second.send(speed(38400));
    await reaches(far, '38400');
  });

  test("takes keys and other clients' bytes, but no answer of the terminal and no transfer", async () => {
    const { session, far, type, shows } = await withHolder();
    await far.send('\x1b[6nasked');
    await shows('asked');
    type('k');
    await (await dial(await share(session, TCP))).send('t');
    expect(await far.receiveLike('kt')).toBe('kt');
    await expect(session.by('person').withLease('A transfer', () => Promise.resolve())).rejects.toThrow('has the line');
  });

  test("keeps the user's own change when the client leaves", async () => {
    const { session, far, holder } = await withHolder();
    await session.by('person').setAttributes('port', { cstopb: true });
    expect(far.stty('speed')).toBe('19200');
    holder.socket.destroy();
    await reaches(far, '9600');
    expect(far.flags()).toContain('cstopb');
  });

  test("has the client's speed again after a replug, and after a break of the user's", async () => {
    const { session, far, board } = await connectWired({ baudRate: 9600 });
    const client = await dial(await share(session, RFC2217));
    await client.send(speed(19200));
    await reaches(far, '19200');
    board.unplug(far);
    await until('the loss', () => session.state === 'waiting');
    const next = board.plug();
    await until('the connection', () => session.state === 'connected');
    await client.send('x');
    expect([await next.receiveLike('x'), next.stty('speed')]).toEqual(['x', '19200']);
    await session.by('person').hangUp(1);
    expect(next.stty('speed')).toBe('19200');
    client.socket.end();
    await reaches(next, '9600');
  });
});

const telnetNoise = fc
  .array(
    fc.oneof(
      fc.array(fc.constantFrom(255, 255, 250, 240, 251, 252, 253, 254, 44, 0, 1, 5), { maxLength: 6 }),
      fc
        .tuple(fc.nat(13), fc.array(fc.nat(20), { maxLength: 4 }))
        .map(([command, value]) => [...comPort(command, ...value)]),
      fc.array(fc.nat(255), { maxLength: 4 }),
    ),
    { maxLength: 30, size: 'max' },
  )
  .map((parts) => Buffer.from(parts.flat()));

test('the Telnet parser finds the same in noise however that is split', () => {
  function parse(pieces: Buffer[]) {
    const found: unknown[] = [];
    const decoder = new TelnetDecoder({
      data: (bytes) => found.push(...bytes),
      negotiation: (...words) => found.push(words),
      subnegotiation: (body) => found.push({ body }),
      unended: () => found.push('unended'),
    });
    for (const piece of pieces) decoder.push(piece);
    return found;
  }
  const property = fc.property(
    telnetNoise,
    (noise) => void expect(parse([...noise].map((byte) => Buffer.of(byte)))).toEqual(parse([noise])),
  );
  fc.assert(property, { seed: 17, numRuns: 3000 });
});

test('after clients that send noise, the port is as the session wants it', async () => {
  const { session, far, wire } = await connectWired({ baudRate: 9600, dtr: true, rts: false });
  const [address, before] = [await share(session, RFC2217), far.stty('-g')];
  let loans = 0;
  session.onDidChange(() => (loans += Number(session.owner?.kind === 'client')));
  const property = fc.asyncProperty(telnetNoise, async (noise) => {
    const client = await dial(address);
    client.socket.end(noise);
    await client.closed();
    await until('the line to be given back', () => (far.take(), session.owner?.kind !== 'client'));
    expect([wire.dtr, wire.rts, wire.isBreaking, session.speed]).toEqual([true, false, false, 9600]);
  });
  await fc.assert(property, { seed: 17, numRuns: 200 });
  expect([far.stty('-g'), loans > 20]).toEqual([before, true]);
});
