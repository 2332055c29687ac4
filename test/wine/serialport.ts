import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DriverPicker, openDevice } from '../../src/ports';
import { parseStty } from '../../src/termios';
import { PORT_CONFORMANCE } from '../support/port-conformance';
import { far } from './support/far';
import { afterTest, openSession, test } from './support/suite';

const open = (path: string) => openDevice(path, {}, new DriverPicker('serialport'));

async function openBoard(profile = {}) {
  await far.plug();
  return openSession({ device: 'COM12', driver: 'serialport', ...profile });
}

for (const [title, check] of Object.entries(PORT_CONFORMANCE)) {
  test(`through serialport, a COM port ${title}`, async () => {
    await far.plug();
    const port = await open('COM12');
    afterTest(() => port.close());
    await check({ port, far, end: far.unplug });
  });
}

test('through serialport, settings reach the line, and output written before a change arrives', async () => {
  const { session, shows, screen } = await openBoard({ baudRate: 19200 });
  assert.ok((await far.flags()).includes('19200'));
  await session.by('person').write(Buffer.from('before '));
  const { refused } = await session.by('person').setAttributes('port', parseStty('57600 cstopb crtscts ixon ixoff'));
  assert.deepEqual(refused, []);
  const flags = await far.flags();
  for (const word of ['57600', 'cstopb', 'crtscts', 'ixon', 'ixoff']) assert.ok(flags.includes(word), word);
  await session.by('person').write(Buffer.from('after'));
  assert.equal(String(await far.receive(12)), 'before after');
  await far.send('answer');
  await shows('answer');
  assert.match(screen(), /^[^\n]*Connected to COM12 at 19200 8N1\.[^\n]*\nanswer$/);
});

test('through serialport, a replug is followed', async () => {
  const { reaches, shows } = await openBoard();
  await far.unplug();
  await reaches('waiting');
  await far.plug();
  await reaches('connected');
  await far.send('back again');
  await shows('back again');
});

test('through serialport, it says why a port cannot be opened', async () => {
  await assert.rejects(open('COM9'), { code: 'ENOENT', message: /COM9 does not exist/ });
  await assert.rejects(open('/dev/ttyUSB0'), /not a serial port on Windows/);
  await assert.rejects(open('\\\\.\\LONGERNAME1'), /names of up to 9 characters/);
});

/** Runs another test of this suite in a process that cannot load koffi. */
async function runWithoutKoffi(title: string) {
  const [binaries, block] = [join(__dirname, 'node_modules/@koromix'), join(__dirname, 'block-koffi.js')];
  // Windows does not let a binary be moved while this process has it loaded.
  writeFileSync(
    block,
    `require('node:module')._extensions['.node'] = (module, file) => {
      if (!file.startsWith(${JSON.stringify(binaries)})) return process.dlopen(module, file);
      require('node:fs').writeSync(2, 'blocked');
      throw new Error('koffi is blocked');
    };`,
  );
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['-r', block, __filename, title]);
  assert.match(stderr, /blocked/);
  return stdout;
}

test('without koffi, ports are listed', async () => {
  assert.match(await runWithoutKoffi('finds a port by any spelling'), /^ok /);
});

test('without koffi, a board is opened and followed', async () => {
  assert.match(await runWithoutKoffi('a USB board is followed across a replug'), /^ok /);
});
