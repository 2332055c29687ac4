import { describe, expect, test } from 'vitest';
import { parseStty } from '../../../src/termios';
import { openSession } from '../../support/session';
import { until } from '../../support/until.mjs';
import { startPyserial, startSer2net } from './real-servers';

const set = (session, words, options = {}) => session.by('person').setAttributes('port', parseStty(words), options);

describe('ser2net', () => {
  test('opens with no warning, and sets the speed, stop bits and flow control of the real line', async () => {
    const { device, far } = await startSer2net('rfc2217');
    const { session, shows, screen } = await openSession({ device });
    await shows('Connected');
    expect(screen()).toBe(`[Connected to ${device} at 115200 8N1.]`);
    expect([far.stty('speed'), session.found?.ospeed]).toEqual(['115200', 9600]);

    expect((await set(session, '19200 cstopb crtscts')).warnings).toEqual([]);
    expect(far.flags()).toEqual(expect.arrayContaining(['19200', 'cstopb', 'crtscts']));
    expect(session.condition).toBe('19200 8N2 RTS/CTS');
  });

  test('takes a break and a flush, and says so when DTR, which a pty lacks, is not confirmed', async () => {
    const { device, far } = await startSer2net('rfc2217');
    const { session, type } = await openSession({ device: `${device}?timeout=2` });
    await session.by('person').sendBreak(1);
    await session.by('person').flush('port', 'TCIOFLUSH');
    await expect(session.by('person').setLines({ dtr: false })).rejects.toThrow(/did not confirm DTR within 2 s/);
    type('alive');
    expect(await far.receiveLike('alive')).toBe('alive');
  });

  test('a second client is turned away, and gets in once the first has released', async () => {
    const { device, far } = await startSer2net('rfc2217');
    const first = await openSession({ device, baudRate: 57600 });
    // It hangs up with our greeting unread, and the reset can overtake its words.
    await expect(openSession({ device })).rejects.toThrow(/Port already in use|no other client/);

    await first.session.by('person').release();
    const second = await openSession({ device, wait: true });
    await second.reaches('connected');
    await second.session.close();
    await first.session.by('person').resume();
    await first.reaches('connected');
    expect(far.stty('speed')).toBe('57600');
  });

  test('comes back with its live settings after the server restarts', async () => {
    const { device, far, start, stop } = await startSer2net('rfc2217');
    const { session, shows, reaches } = await openSession({ device });
    await set(session, '38400');
    await stop();
    await shows(/Lost rfc2217:.* Waiting for it…/);
    await start();
    await reaches('connected');
    expect(far.stty('speed')).toBe('38400');
    await far.send('back');
    await shows('back');
  });
});

describe('pyserial', () => {
  test('echoes every byte, and follows speed, frame and flow control', async () => {
    const server = await startPyserial();
    const { session, received } = await openSession({ device: server.device, baudRate: 0xffff, frame: '7E2' });
    await server.reaches({ baudrate: 0xffff, bytesize: 7, parity: 'E', stopbits: 2 });
    expect(session.condition).toBe('65535 7E2');

    const bytes = Buffer.from([...Array(256).keys(), 255, 255, 13, 0, 13, 10]);
    await session.by('person').write(bytes);
    await until('the echo', () => received().length >= bytes.length);
    expect(received()).toEqual(bytes);

    await set(session, 'ixon ixoff cmspar parodd');
    await server.reaches({ xonxoff: true, rtscts: false, parity: 'M' });
    await set(session, 'crtscts');
    await server.reaches({ xonxoff: false, rtscts: true });
    expect(session.condition).toBe('65535 7M2 RTS/CTS');
  });

  test('moves DTR and RTS, reads the modem lines, breaks and hangs up', async () => {
    const server = await startPyserial();
    const { session } = await openSession({ device: server.device, dtr: false });
    const lines = () => expect.poll(async () => (await session.status()).lines, { timeout: 30_000 });
    await lines().toEqual({ dtr: false, dsr: false, rts: true, cts: true, dcd: true, ri: false });
    await session.by('person').setLines({ dtr: true, rts: false });
    await lines().toMatchObject({ dtr: true, dsr: true, rts: false, cts: false });

    await session.by('person').sendBreak(100);
    await until('the break', () => server.passedThrough({ break_condition: true }));
    await server.reaches({ break_condition: false });

    expect((await set(session, '0')).actual.ospeed).toBe(0);
    await server.reaches({ dtr: false, rts: false, baudrate: 115200 });
    await set(session, '9600');
    await server.reaches({ dtr: true, rts: true, baudrate: 9600 });
  });

  test('a drain lasts as long as the bytes take on the wire', async () => {
    const { session } = await openSession({ device: (await startPyserial()).device, baudRate: 9600 });
    const started = performance.now();
    await session.by('person').write(Buffer.alloc(288, 'x'));
    await session.by('person').drain();
    expect(performance.now() - started).toBeGreaterThanOrEqual(299);
  });
});
