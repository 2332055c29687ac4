import { expect, onTestFinished, test } from 'vitest';
import { MemoryDemoPort } from '../../../src/ports/demo/memory-port';
import { TtySession } from '../../../src/session';
import { parseStty } from '../../../src/termios';
import { resolveProfile, surroundings } from '../../support/profiles';
import { onReceived } from '../../support/traffic';
import { until } from '../../support/until.mjs';

async function connect() {
  const port = new MemoryDemoPort();
  const { settings } = resolveProfile({ demo: true }, surroundings());
  const session = new TtySession({ kind: 'device', label: 'demo', open: () => Promise.resolve(port) }, settings);
  onTestFinished(async () => (await session.close(), session.pane.dispose()));
  const seen = { screen: '', data: '' };
  session.pane.open((text) => (seen.screen += text));
  onReceived(session, (bytes) => (seen.data += Buffer.from(bytes).toString('latin1')));
  (await session.prepare())();
  const type = (text: string) => session.by('person').write(Buffer.from(text));
  const gets = (wanted: RegExp) => until(String(wanted), () => wanted.test(seen.data));
  return { port, session, seen, type, gets };
}

test('boots with no warning, and answers every command of a long paste', async () => {
  const { seen, type, gets } = await connect();
  await type(`${'led on\r'.repeat(500)}led off\r`);
  await gets(/LED is off/);
  expect(seen.data.match(/LED is on/g)).toHaveLength(500);
  expect(seen.screen).toContain('115200 8N1');
  expect(seen.screen).not.toContain('refused');
});

test('turns to garbage at another speed, and can be followed there', async () => {
  const { session, type, gets } = await connect();
  await type('baud 57600\r');
  await gets(/Switching to 57600 baud\.\r\n.*[\x80-\xff]/s);
  await session.by('person').setAttributes('port', parseStty('57600'));
  await type('led on\r');
  await gets(/LED is on/);
});

test('holds output while suspended, refuses what it does not simulate, and ends at close', async () => {
  const { port, session, type, gets } = await connect();
  await session.by('person').flow('port', 'TCOOFF');
  const typed = type('sensors\r');
  expect((await session.status()).unsentBytes).toBe(8);
  await session.by('person').flow('port', 'TCOON');
  await typed;
  await gets(/temp:/);
  await expect(session.by('person').setAttributes('port', parseStty('cs7'))).rejects.toThrow(
    'simulates only the speed',
  );
  await session.close();
  expect(port.write(Buffer.from('late'))).toBe(0);
  await expect(port.getAttributes()).rejects.toThrow('no longer open');
});
