import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DriverPicker, openDevice } from '../../../src/ports';
import { FIELD_NAMES, parseStty } from '../../../src/termios';
import { openFiles } from '../../support/far-end';
import { resolveProfile } from '../../support/profiles';
import { connect, createFarEnd, openSession, scratchFolder, socket } from '../../support/session';
import { until } from '../../support/until.mjs';

const SERIALPORT = { driver: 'serialport' };
const open = (path, opening = {}) => openDevice(path, opening, new DriverPicker('serialport'));

test('a session opens with no warning, on a line that is as raw as it is said to be', async () => {
  const far = createFarEnd();
  far.stty('cmspar', 'start', '^A', 'icrnl', 'echo');
  const { session, shows, screen, type } = await openSession({ device: far.path, ...SERIALPORT, baudRate: 74880 });
  await far.send('>');
  await shows('>');
  type('k');
  expect(await far.receiveLike('k')).toBe('k');
  expect(screen()).toBe(`[Connected to ${far.path} at 74880 8N1.]\n>`);
  expect(far.isLocked()).toBe(true);
  expect(far.flags()).toEqual(expect.arrayContaining(['-cmspar', '-ignpar', '-icrnl', '-echo', '-opost', '-hupcl']));
  expect(far.stty('-a')).toContain('start = ^Q');
  expect(await session.getAttributes('port')).toMatchObject({ ignpar: false, hupcl: false, start: 0x11 });
});

test('it sets the speed, frame and flow control, and gives a reason for every other field', async () => {
  const { far, session } = await connect(SERIALPORT);
  const settable = FIELD_NAMES.filter((field) => !session.unable!.fields[field]).sort();
  expect(settable.join(' ')).toBe('cmspar crtscts csize cstopb ixoff ixon ospeed parenb parodd');

  const { refused, warnings } = await session
    .by('person')
    .setAttributes('port', parseStty('9600 cstopb crtscts ixon cs7 icrnl'));
  expect(far.flags()).toEqual(expect.arrayContaining(['9600', 'cstopb', 'crtscts', 'ixon', 'cs8', '-icrnl']));
  // A pty keeps 8 bits, which serialport alone would not have told.
  expect(refused.sort()).toEqual(['cs7', 'icrnl']);
  expect(warnings).toContain('The serialport driver sets only the speed, the frame and flow control.');
  await expect(session.by('person').setLines({ dtr: false })).rejects.toThrow('A pseudoterminal has no modem lines');
});

test.each(['TCSANOW', 'TCSADRAIN', 'TCSAFLUSH'] as const)('a change with %s discards no output', async (when) => {
  const { far, session } = await connect(SERIALPORT);
  for (const words of ['9600', '250000', '57600 cstopb']) {
    // More than the far side's discipline holds, so that a flush could take some back.
    const bytes = randomBytes(10_000);
    await session.by('person').write(bytes);
    expect((await session.by('person').setAttributes('port', parseStty(words), { when })).refused).toEqual([]);
    await session.by('person').write(Buffer.from('end'));
    expect((await far.receive(10_003)).equals(Buffer.concat([bytes, Buffer.from('end')]))).toBe(true);
  }
});

test('a change of speed discards no input', async () => {
  const { far, session, received } = await connect(SERIALPORT);
  const bytes = Buffer.from(randomBytes(1_000_000).toString('hex'));
  let isSending = true;
  const sending = far.send(bytes).finally(() => (isSending = false));
  for (let round = 0; isSending; round++)
    await session.by('person').setAttributes('port', { ospeed: round % 2 ? 9600 : 19200 });
  await sending;
  await until('all of it', () => session.counts.received >= bytes.length);
  expect(received().equals(bytes)).toBe(true);
});

test('each flush takes its own queue alone', async () => {
  const far = createFarEnd();
  const port = await open(far.path);
  const chunks: Uint8Array[] = [];
  const ignore = () => {};
  const output = randomBytes(10_000);
  expect(port.write(output)).toBe(output.length);
  await far.send('stale');
  await port.flush('TCIFLUSH');
  expect((await far.receive(output.length)).equals(output)).toBe(true);

  port.readAhead!();
  await far.send('fresh');
  await port.flush('TCOFLUSH');
  port.start({
    data: (bytes) => void chunks.push(bytes),
    gap: ignore,
    writable: ignore,
    disturbed: ignore,
    ended: ignore,
  });
  await far.send('.');
  await until('the input', () => String(Buffer.concat(chunks)).endsWith('.'));
  expect(String(Buffer.concat(chunks))).toBe('fresh.');
  await port.close();
});

test('output can be suspended, and the stop character sent meanwhile', async () => {
  const { far, session } = await connect(SERIALPORT);
  await session.by('person').flow('port', 'TCOOFF');
  const writing = session.by('person').write(Buffer.from('held'));
  await session.by('person').flow('port', 'TCIOFF');
  expect(await far.receiveLike('\x13')).toBe('\x13');
  expect(session.counts.sent).toBe(0);
  await session.by('person').flow('port', 'TCOON');
  await writing;
  expect(await far.receiveLike('held')).toBe('held');
});

test('every unplug during traffic is noticed, and the settings come back', async () => {
  const board = socket();
  let far = board.plug();
  const { session, reaches } = await openSession({ device: board.path, ...SERIALPORT });
  await session.by('person').setAttributes('port', parseStty('9600 cstopb'));
  for (let round = 0; round < 24; round++) {
    const writing = expect(session.by('person').write(randomBytes(1_000_000))).rejects.toThrow('Lost');
    await far.send('traffic'.repeat(1000));
    board.unplug(far);
    await Promise.all([writing, reaches('waiting')]);
    far = board.plug();
    await reaches('connected');
  }
  expect(far.flags()).toEqual(expect.arrayContaining(['9600', 'cstopb']));
  await session.close();
  expect(openFiles().filter((file) => file.startsWith('/dev/pts/') && file.includes(far.path))).toEqual([]);
});

test("a refused second open leaves the owner's settings, and names the owner", async () => {
  const { far } = await connect({ baudRate: 9600, port: 'icrnl' });
  const before = far.stty('-g');
  await expect(open(far.path)).rejects.toMatchObject({
    code: 'EBUSY',
    message: expect.stringContaining('another pane'),
  });
  expect(far.stty('-g')).toBe(before);
});

test('a release frees the lock, and leaves the settings as they are', async () => {
  const { far, session, shows } = await connect({ ...SERIALPORT, baudRate: 9600 });
  await session.by('person').release();
  expect([far.isLocked(), far.stty('speed')]).toEqual([false, '9600']);
  await session.by('person').resume();
  await far.send('resumed');
  await shows('resumed');
});

test('says why a port cannot be opened, and opens none once it is told to give up', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'file'), '');
  await expect(open(join(folder, 'gone'))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(open(join(folder, 'file'))).rejects.toThrow('not a terminal device');

  const [far, stop] = [createFarEnd(), new AbortController()];
  const before = far.stty('-g');
  const opening = open(far.path, { signal: stop.signal });
  stop.abort(new Error('An upload began.'));
  await expect(opening).rejects.toThrow('An upload began.');
  expect(far.stty('-g')).toBe(before);
});

test('a profile names the driver, and one that does not is read as before', () => {
  expect(resolveProfile({ usb: {}, ...SERIALPORT }).target).toEqual({ kind: 'device', query: {}, ...SERIALPORT });
  for (const driver of [undefined, 'auto'])
    expect(resolveProfile({ device: '/dev/x', driver }).target).toStrictEqual({ kind: 'device', query: '/dev/x' });
  expect(() => resolveProfile({ device: '/dev/x', driver: 'serial' })).toThrow(/"driver".*serialport/);
});
