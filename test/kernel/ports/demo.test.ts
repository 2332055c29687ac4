import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parseStty } from '../../../src/termios';
import { openFiles } from '../../support/far-end';
import { openSession } from '../../support/session';
import { until } from '../../support/until.mjs';

test('boots, says that it is a simulation, and answers', async () => {
  const { type, shows, session } = await openSession({ demo: true });
  await shows('a simulation');
  type('helq\x7fp\r');
  await shows('sensors ');
  type('nonsense\r\nsensors\r');
  await shows(/nonsense: unknown command.*\ndemo> sensors\n(temp:[\d.]+,humidity:[\d.]+,light:[\d.]+\n){2}/);
  await session.close();
  expect(openFiles().filter((file) => /^\/dev\/(pts|ptmx)/.test(file))).toEqual([]);
});

test("turns to garbage while the pty's speed is not its own, whoever sets that", async () => {
  const { type, shows, session, received } = await openSession({ demo: true });
  type('sensors\r');
  await shows('temp:');
  execFileSync('stty', ['-F', session.address, '57600']);
  await until(
    'garbage',
    () =>
      received()
        .subarray(-40)
        .filter((byte) => byte > 127).length > 10,
  );
  await session.by('person').setAttributes('port', parseStty('115200'));
  await until('text again', () => /temp:.*\r\n$/.test(String(received())));
});

test('can be followed to another speed', async () => {
  const { type, shows, session } = await openSession({ demo: true });
  type('baud 74880\r');
  await shows('Switching to 74880 baud.');
  await session.by('person').setAttributes('port', parseStty('74880'));
  type('led on\r');
  await shows('LED is on');
});
