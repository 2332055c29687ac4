import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { detectBaudRate } from '../../../../src/features/baud/detect';
import { watchForWrongSpeed } from '../../../../src/features/baud/hint';
import { connect, openSession, sendInPieces } from '../../../support/session';

test("finds the demo board's rate, with a preview, and changes nothing itself", async () => {
  const { session, type, shows } = await openSession({ demo: true });
  type('baud 74880\r');
  await shows('Switching');
  await session.by('person').setAttributes('port', { ospeed: 74880 });
  type('sensors\r');
  await shows('temp:');
  await session.by('person').setAttributes('port', { ospeed: 9600 });
  const { sent } = session.counts;

  expect(await detectBaudRate(session)).toEqual({
    speed: 74880,
    preview: expect.stringMatching(/temp:[\d.]+,humidity/),
  });
  expect([(await session.getAttributes('port')).ospeed, session.counts.sent]).toEqual([9600, sent]);
});

test('binary data gives no answer, is not echoed, and the settings come back, after a cancel too', async () => {
  const { session, far } = await connect({ baudRate: 31250, flow: 'xonxoff', port: 'echo' });
  const before = await session.getAttributes('port');
  expect(
    await detectBaudRate(session, {
      listenFor: 60,
      progress: (done) => void (done < 5 && setTimeout(() => void far.send(randomBytes(200)), 40)),
    }),
  ).toBeUndefined();
  expect([await session.getAttributes('port'), far.take().length]).toEqual([before, 0]);

  const controller = new AbortController();
  await expect(
    detectBaudRate(session, { signal: controller.signal, progress: () => controller.abort() }),
  ).rejects.toThrow(/abort/i);
  expect(await session.getAttributes('port')).toEqual(before);
});

const [GARBAGE, TEXT] = [Buffer.alloc(40, '80f800fe78', 'hex'), '温度 is fine, and so is the rest of this line\r\n'];

test.each([
  ['garbage that lasts', {}, [GARBAGE, GARBAGE, GARBAGE, GARBAGE, GARBAGE], 1],
  ['boot garbage, then text', {}, [GARBAGE, GARBAGE, TEXT, GARBAGE, TEXT], 0],
  ['garbage in the hex view', { view: 'hex' }, [GARBAGE, GARBAGE, GARBAGE, GARBAGE], 0],
])('the hint, for %s', async (_, profile, pieces, expected) => {
  const opened = await connect(profile);
  const [clock, hint] = [vi.spyOn(Date, 'now'), vi.fn()];
  onTestFinished(() => clock.mockRestore());
  watchForWrongSpeed(opened.session, hint);
  for (const [second, piece] of pieces.entries()) {
    clock.mockReturnValue(1000 * second);
    await sendInPieces(opened, [piece]);
  }
  expect(hint).toHaveBeenCalledTimes(expected);
});
