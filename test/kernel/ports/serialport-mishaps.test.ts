import { randomBytes } from 'node:crypto';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { linux } from '../../../src/ports/linux/system';
import { Stty } from '../../../src/ports/serialport/stty';
import { connect, openSession, socket } from '../../support/session';
import { blockHost } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';

afterEach(() => vi.restoreAllMocks());

/** Our pty is then taken for a device with a wire. */
const passFor = (usbKind) =>
  vi.spyOn(linux, 'inspectNode').mockResolvedValue({ isTerminal: true, isPty: false, usbKind });

// The native driver is the control.
describe.each(['native', 'serialport'])('the %s driver', (driver) => {
  test.each(['adapter', 'acm'])('an unplug of an %s does not call bytes unsent that arrived', async (usbKind) => {
    passFor(usbKind);
    const board = socket();
    const far = board.plug();
    const { session, shows, screen } = await openSession({ device: board.path, driver });
    await session.by('person').write(Buffer.from('reboot\r'));
    expect(await far.receiveLike('reboot\r')).toBe('reboot\r');
    await far.send('bye');
    await shows('bye');
    board.unplug(far);
    await shows('Waiting for it');
    expect(screen()).not.toContain('were not sent');
  });

  test('"min 0" from another program, as pyserial sets at every open, is not an unplug', async () => {
    const { far, session, screen, shows } = await connect({ driver });
    far.stty('min', '0', 'time', '0');
    await far.send(`${'x'.repeat(2000)}one`);
    await shows('one');
    await far.send('two');
    await shows(/two|Lost/);
    expect([session.state, screen().match(/Lost.*/)?.[0]]).toEqual(['connected', undefined]);
  });

  test('an output flush with nothing to discard loses no input', async () => {
    const { far, session, received } = await connect({ driver });
    const bytes = Buffer.from(randomBytes(100_000).toString('hex'));
    let isSending = true;
    const sending = (async () => {
      for (let at = 0; at < bytes.length; at += 500) {
        await far.send(bytes.subarray(at, at + 500));
        await new Promise(setImmediate);
      }
    })().finally(() => (isSending = false));
    while (isSending) await Promise.all([session.by('person').flush('port', 'TCOFLUSH'), new Promise(setImmediate)]);
    await sending;
    await far.send('.');
    await until('the end', () => received().at(-1) === 0x2e);
    expect(received().length - 1).toBe(bytes.length);
  });

  test('a field that is asked for is set, whatever another program did to it', async () => {
    const { far, session } = await connect({ driver });
    far.stty('crtscts');
    const { refused } = await session.by('person').setAttributes('port', { crtscts: false });
    expect([refused, far.flags().find((flag) => flag.endsWith('crtscts'))]).toEqual([[], '-crtscts']);
  });
});

test('a stall of the host during a change is not taken for held output', async () => {
  const { far, session } = await connect({ driver: 'serialport' });
  const { set } = Stty.prototype;
  vi.spyOn(Stty.prototype, 'set').mockImplementationOnce(function (this: Stty, words) {
    const running = set.call(this, words);
    setImmediate(() => blockHost(5200));
    return running;
  });
  const outcome = await session
    .by('person')
    .setAttributes('port', { cstopb: true })
    .then(() => 'done', String);
  const [has, shown] = [far.flags().includes('cstopb'), (await session.getAttributes('port')).cstopb];
  expect({ outcome, has, shown }).toEqual({ outcome: 'done', has: true, shown: true });
});

test('an output flush that can take input with it says so', async () => {
  passFor('adapter');
  const { session, shows } = await connect({ driver: 'serialport', baudRate: 300 });
  await session.by('person').write(Buffer.alloc(1000));
  await session.by('person').flush('port', 'TCOFLUSH');
  await shows('Bytes may be missing here: the serialport driver');
  expect(session.state).toBe('connected');
});

test('an unplug while the port is being opened is told as the native driver tells it', async () => {
  const board = socket();
  const far = board.plug();
  vi.spyOn(Stty.prototype, 'learnDialect').mockImplementationOnce(() => Promise.resolve(board.unplug(far)));
  await expect(openSession({ device: board.path, driver: 'serialport' })).rejects.toThrow('No working device');
});
