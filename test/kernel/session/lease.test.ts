import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { detectBaudRate } from '../../../src/features/baud/detect';
import type { Lease } from '../../../src/session';
import { resolveProfile } from '../../support/profiles';
import { connect, connectWired, openSession, scratchFolder } from '../../support/session';
import { until } from '../../support/until.mjs';
import { scriptedServer } from '../network/servers';

function fileOf(letter: string, size: number) {
  const path = join(scratchFolder(), letter);
  writeFileSync(path, letter.repeat(size));
  return path;
}

/** As `a3000 b1`. */
const runsIn = (bytes: Buffer) =>
  String(bytes)
    .replace(/(.)\1*/g, (run, letter) => `${letter}${run.length} `)
    .trim();

/** Takes the exclusive lease, and keeps it until told. */
async function hold(session, use = async (lease: Lease) => lease.setAttributes({ ospeed: 300, ispeed: 0 })) {
  let [giveBack, isHeld] = [() => {}, false];
  const over = session.by('person').withLease('A test', async (lease) => {
    await use(lease);
    isHeld = true;
    await new Promise<void>((resolve) => (giveBack = resolve));
  });
  over.catch(() => {});
  await until('the lease', () => isHeld);
  return { over, giveBack: () => (giveBack(), over) };
}

describe('a file', () => {
  test('has earlier output before it, and another file and later keys behind it', async () => {
    const { far, session, type } = await connect();
    type('x');
    const files = [
      session.by('person').sendFile(fileOf('a', 300_000)),
      session.by('person').sendFile(fileOf('b', 3000)),
    ];
    const start = await far.receive(1000);
    type('Z');
    expect(runsIn(Buffer.concat([start, await far.receive(302_002)]))).toBe('x1 a300000 b3000 Z1');
    await Promise.all(files);
  });

  test('makes a drained change and a pulse wait, while TCSANOW acts and frees it', async () => {
    const { far, session, wire } = await connectWired({ flow: 'xonxoff' });
    await far.send('\x13.');
    await until('XOFF', () => session.counts.received > 0);
    const sent = session.by('person').sendFile(fileOf('a', 100));
    await until('the file to be held', () => session.queuedBytes > 0);
    const later = [
      session.by('person').setAttributes('port', { cstopb: true }, { when: 'TCSADRAIN' }),
      session.by('person').pulseLines(['dtr'], 1),
    ];
    await until('both to wait', async () => session.waits.all.length === 2 && (await session.status()).sendingHeld);
    expect([far.flags().includes('cstopb'), wire.history]).toEqual([false, ['DTR+RTS']]);

    await session.by('person').setAttributes('port', { ixon: false });
    await Promise.all([sent, ...later]);
    expect([runsIn(far.take()), wire.history]).toEqual(['a100', ['DTR+RTS', 'RTS', 'DTR+RTS']]);
    expect(far.flags()).toEqual(expect.arrayContaining(['cstopb', '-ixon']));
  });

  test('is ended by a flush, and so is one that waits, so that neither goes on with a hole in it', async () => {
    const { far, session } = await connect();
    const files = Promise.allSettled([
      session.by('person').sendFile(fileOf('a', 1e6)),
      session.by('person').sendFile(fileOf('b', 10)),
    ]);
    await far.receive(1);
    await session.by('person').flush('port', 'TCOFLUSH');
    expect(await files).toMatchObject(Array(2).fill({ reason: { message: 'Not sent: the output was flushed.' } }));
  });

  test('that is missing is refused without waiting for its turn', async () => {
    const { session } = await connect();
    session
      .by('person')
      .sendFile(fileOf('a', 1e6))
      .catch(() => {});
    await expect(session.by('person').sendFile('/no/such/file')).rejects.toThrow('it does not exist');
  });
});

describe('an exclusive lease', () => {
  test('refuses everything that would disturb it, by name', async () => {
    const { session, wire, far } = await connectWired();
    const { giveBack } = await hold(session);
    const control = session.by('person');
    const attempts = [
      session.by('person').write(Buffer.from('x')),
      session.by('person').sendFile(fileOf('a', 1)),
      session.by('person').setAttributes('port', { ospeed: 9600 }),
      control.sendBreak(1),
      control.hangUp(1),
      control.pulseLines(['dtr']),
      control.setLines({ dtr: false }),
      control.flush('port', 'TCIOFLUSH'),
      control.flow('port', 'TCIOFF'),
      session.by('person').resetBoard('esp32'),
      session.by('person').resetBoard('touch1200'),
      detectBaudRate(session),
    ];
    const outcomes = await Promise.all(attempts.map((attempt) => attempt.then(String, (error) => error.message)));
    expect(outcomes).toEqual(attempts.map(() => 'A test is under way.'));
    await giveBack();
    expect([wire.history, far.take().length, far.stty('speed')]).toEqual([['DTR+RTS'], 0, '115200']);
  });

  test('lets queued output leave first, at the speed that it was meant for', async () => {
    const { far, session, type } = await connect({ charDelay: 5 });
    type('x'.repeat(40));
    let heardBefore;
    await detectBaudRate(session, { listenFor: 1, progress: () => (heardBefore ??= far.take().length) });
    expect([heardBefore, far.take().length]).toEqual([40, 0]);
  });

  test.each([
    ['Cancel Sending', (session) => session.by('person').cancelSending()],
    ['force', (session) => session.waits.all[0].force()],
  ])('begins when %s has discarded output that is held', async (_, free) => {
    const { far, session } = await connect();
    await session.by('person').flow('port', 'TCOOFF');
    const written = expect(session.by('person').write(Buffer.from('held'))).rejects.toThrow(/cancelled|Not sent/);
    const leased = session.by('person').withLease('A test', () => session.by('person').flow('port', 'TCOON'));
    await until('the wait', () => session.waits.all.length > 0);
    await free(session);
    await Promise.all([written, leased]);
    await session.by('person').write(Buffer.from('$'));
    expect(await far.receiveLike('$')).toBe('$');
  });

  test('has an edited profile applied after it', async () => {
    const { session, far, wire } = await connectWired({ baudRate: 9600 });
    const { giveBack } = await hold(session);
    await session.reconfigure(resolveProfile({ demo: true, baudRate: 57600, flow: 'xonxoff', rts: false }).settings);
    const state = () => [far.stty('speed'), far.flags().includes('ixon'), wire.rts];
    expect(state()).toEqual(['300', false, true]);
    await giveBack();
    expect(state()).toEqual(['57600', true, false]);
  });

  test('never makes its changes wanted, even if they are read meanwhile and the device is then lost', async () => {
    const { session, far, board } = await connectWired({ baudRate: 9600, flow: 'xonxoff' });
    const { over } = await hold(session);
    expect([(await session.getAttributes('port')).ospeed, session.wantedAttributes.ospeed]).toEqual([300, 9600]);
    board.unplug(far);
    await expect(over).rejects.toThrow('Lost');
    const next = board.plug();
    await until('the return', () => session.state === 'connected' && next.isLocked());
    expect(next.flags()).toEqual(expect.arrayContaining(['9600', 'ixon']));
  });

  test('is taken from a holder that ignores a cancel, and its line is then of no use', async () => {
    const { session, far } = await connect();
    let kept!: Lease;
    const { over } = await hold(session, (lease) => (kept = lease).setAttributes({ ospeed: 300, ispeed: 0 }));
    await session.by('person').cancelSending();
    await expect(over).rejects.toThrow('cancelled');
    await expect(kept.writeLastWords(Buffer.from('late'), 1)).rejects.toThrow('given back');
    expect([far.stty('speed'), far.take().length]).toEqual(['115200', 0]);
  });

  test('keeps nothing that was typed during it', async () => {
    const { session, far, type, shows } = await connect({ mode: 'line' });
    const { giveBack } = await hold(session);
    type('erase all');
    await shows('A test is under way. What you type is not sent.');
    await giveBack();
    type('ok\r');
    expect(await far.receiveLike('ok\n')).toBe('ok\n');
  });
});

describe('the modem lines', () => {
  test('are as they were after pulses that overlap, and a level set meanwhile follows them', async () => {
    const { session, wire } = await connectWired();
    const first = session.by('person').pulseLines(['dtr'], 50);
    await until('DTR to drop', () => !wire.dtr);
    await Promise.all([first, session.by('person').pulseLines(['dtr'], 1)]);
    await Promise.all([session.by('person').pulseLines(['rts'], 20), session.by('person').setLines({ rts: false })]);
    expect(wire.history).toEqual(['DTR+RTS', 'RTS', 'DTR+RTS', 'RTS', 'DTR+RTS', 'DTR', 'DTR+RTS', 'DTR']);
  });

  test('reset a board that has stopped taking output', async () => {
    const { session, wire } = await connectWired();
    session
      .by('person')
      .write(Buffer.alloc(1e6))
      .catch(() => {});
    await session.by('person').resetBoard('esp32');
    expect(wire.history).toEqual(['DTR+RTS', 'RTS', '']);
  });

  test('stay where a reset leaves them, even one cut short, but a reconnect restores only what was wanted', async () => {
    const { session, wire } = await connectWired();
    const reset = session.by('person').resetBoard([{ dtr: false, rts: true, wait: 60_000 }, { rts: false }]);
    await until('the reset', () => !wire.dtr);
    await Promise.all([expect(reset).rejects.toThrow('released'), session.by('person').release()]);
    await session.by('person').resume();
    expect(wire.history).toEqual(['DTR+RTS', 'RTS', '', 'DTR+RTS']);
  });

  test('a network port that is lost during Hang Up comes back at its speed', async () => {
    const server = await scriptedServer();
    const { session, shows } = await openSession({ device: server.device, baudRate: 57600 });
    const hangUp = expect(session.by('person').hangUp(60_000)).rejects.toThrow('Lost');
    await until('speed 0', async () => (await session.getAttributes('port')).ospeed === 0);
    server.clients[0]!.destroy();
    await hangUp;
    await shows(/Lost[^]*Connected to \S+ at 57600 8N1/);
    expect((await session.status()).lines).toMatchObject({ dtr: true, rts: true });
  });
});
