import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { receiveFiles, sendFiles } from '../../../../src/features/transfer/transfer';
import { encodeBlock } from '../../../../src/features/transfer/blocks';
import { safeFileName } from '../../../../src/features/transfer/incoming-file';
import { connect, openSession, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { faulty, isAck, isBlock, runFarSide } from './lrzsz';

/** Everything here would ruin a transfer if it stayed on. */
const HOSTILE = { flow: 'xonxoff', port: 'icrnl opost onlcr istrip', mode: 'line', lineEnding: 'crlf', charDelay: 50 };
const PEERS = {
  xmodem: { sends: ['sx'], receives: ['rx', '--with-crc', 'data.bin'] },
  'xmodem-checksum': { sends: ['sx'], receives: ['rx', 'data.bin'] },
  'xmodem-1k': { sends: ['sx', '--1k'], receives: ['rx', '--with-crc', 'data.bin'] },
  ymodem: { sends: ['sb', '--1k'], receives: ['rb'] },
};

async function setUp(size, profile = HOSTILE as object) {
  const [from, to, data] = [scratchFolder(), scratchFolder(), randomBytes(size)];
  writeFileSync(join(from, 'data.bin'), data);
  const opened = await connect(profile);
  const begun = () =>
    until('the line to be taken over', () => opened.session.isExclusive && opened.far.flags().includes('-ixon'));
  return { ...opened, from, to, data, begun, source: join(from, 'data.bin'), copy: join(to, 'data.bin') };
}

/** Returns the file as it arrived, and as it should have. */
async function transfer(direction, protocol, size, wires = {}, timeout?) {
  const { session, far, from, to, data, source, copy, begun } = await setUp(size);
  const before = far.stty('-g');
  let done = 0;
  const options = { protocol, timeout, progress: (count) => (done = count) };
  const ours =
    direction === 'sends'
      ? sendFiles(session, [source], options)
      : receiveFiles(session, protocol === 'ymodem' ? to : copy, options);
  await begun();
  const theirs =
    direction === 'sends'
      ? runFarSide(far, PEERS[protocol].receives, to, wires)
      : runFarSide(far, [...PEERS[protocol].sends, 'data.bin'], from, wires);
  expect((await Promise.all([ours, theirs]))[1]).toBe(0);

  const arrived = readFileSync(copy);
  expect(arrived.subarray(0, size).equals(data)).toBe(true);
  // XMODEM does not know a file's size, and pads its last block.
  expect([...new Set(arrived.subarray(size))]).toEqual(protocol === 'ymodem' || arrived.length === size ? [] : [0x1a]);
  expect([far.stty('-g'), done >= size, readdirSync(to)]).toEqual([before, true, ['data.bin']]);
}

describe.each(['sends', 'receives'])('against lrzsz, it %s', (direction) => {
  test.each([
    ['xmodem', 40_000],
    ['xmodem', 0],
    ['xmodem-checksum', 129],
    ['xmodem-1k', 2049],
    ['ymodem', 1024],
    ['ymodem', 5000],
    ['ymodem', 0],
  ])('%s, %i bytes', (protocol, size) => transfer(direction, protocol, size));

  test.each(['xmodem-checksum', 'ymodem'])('%s through damaged and dropped blocks and answers', async (protocol) => {
    const blocks = faulty({ 3: 'damage', 5: 'drop', ...(direction === 'receives' && { 7: 'damage start' }) }, isBlock);
    const answers = faulty({ 6: 'drop', 8: 'damage' }, isAck);
    await transfer(
      direction,
      protocol,
      12_000,
      direction === 'sends' ? { fromUs: blocks, toUs: answers } : { toUs: blocks, fromUs: answers },
      2000,
    );
    expect([blocks.applied, answers.applied]).toEqual([direction === 'sends' ? 2 : 3, 2]);
  });
});

test("a batch goes both ways, with the bootloader's own words in the pane before and after", async () => {
  const { session, far, from, to, source, shows, begun, type } = await setUp(3000);
  writeFileSync(join(from, 'second.txt'), 'two');
  const sent = sendFiles(session, [source, join(from, 'second.txt')], { protocol: 'ymodem' });
  await begun();
  await far.send('## Ready for CRC download\r\n');
  type('oops\r');
  await runFarSide(far, ['sh', '-c', 'rb; echo "## Total Size"'], to);
  await sent;
  await shows(/A file transfer is under way\. What you type is not sent[^]*## Total Size/);
  await shows('## Ready for CRC download');

  const back = scratchFolder();
  const received = receiveFiles(session, back, { protocol: 'ymodem' });
  await begun();
  await runFarSide(far, ['sb', 'data.bin', 'second.txt'], to);
  expect(await received).toEqual([join(back, 'data.bin'), join(back, 'second.txt')]);
  expect([
    readFileSync(join(back, 'data.bin')).equals(readFileSync(source)),
    readFileSync(join(back, 'second.txt'), 'utf8'),
  ]).toEqual([true, 'two']);
});

describe('a transfer that fails', () => {
  test('by our cancel tells the other side, and leaves no file', async () => {
    const { session, far, from, to, begun } = await setUp(200_000);
    const controller = new AbortController();
    const received = expect(
      receiveFiles(session, to, { protocol: 'ymodem', signal: controller.signal, progress: () => controller.abort() }),
    ).rejects.toThrow(/abort/i);
    await begun();
    expect(await runFarSide(far, ['sb', 'data.bin'], from)).not.toBe(0);
    await received;
    expect([readdirSync(to), far.flags().includes('ixon')]).toEqual([[], true]);
  });

  test('by their cancel, or by their silence, says so', async () => {
    const { session, far, source, copy, to, begun } = await setUp(1000);
    const sent = expect(sendFiles(session, [source], { protocol: 'xmodem' })).rejects.toThrow(
      'The other side cancelled',
    );
    await begun();
    await far.send('C');
    await far.receive(133);
    await far.send('\x18\x18');
    await sent;
    await expect(sendFiles(session, [source], { protocol: 'xmodem', timeout: 20 })).rejects.toThrow(
      'never asked for the file',
    );
    await expect(receiveFiles(session, copy, { protocol: 'xmodem', timeout: 20 })).rejects.toThrow('sent nothing');
    expect(readdirSync(to)).toEqual([]);
  });

  test('by their cancel in the middle of a block says so', async () => {
    const { session, far, copy, to } = await setUp(0, {});
    const received = expect(receiveFiles(session, copy, { protocol: 'xmodem', timeout: 3000 })).rejects.toThrow(
      'The other side cancelled',
    );
    await far.receive(1);
    await far.send(
      Buffer.concat([encodeBlock(1, randomBytes(128), true).subarray(0, 50), Buffer.from('\x18\x18\x18\b\b\b')]),
    );
    await received;
    expect(readdirSync(to)).toEqual([]);
  });

  test.each([
    ['Cancel Sending', ({ session }) => session.by('person').cancelSending(), /cancelled/],
    ['Disconnect', ({ session }) => session.close(), /closed/],
    ['an unplug', ({ far }) => far.close(), /Lost/],
  ])('by %s ends, and until then the port cannot be changed', async (_, end, message) => {
    const opened = await setUp(1000);
    const sent = expect(sendFiles(opened.session, [opened.source], { protocol: 'ymodem' })).rejects.toThrow(message);
    await opened.begun();
    await expect(opened.session.by('person').setAttributes('port', { ospeed: 300 })).rejects.toThrow(
      'A file transfer is under way.',
    );
    await end(opened);
    await sent;
    expect(opened.session.isExclusive).toBe(false);
  });

  test("by a release gives the next opening the user's settings", async () => {
    const { session, far, source, begun } = await setUp(1000);
    const sent = expect(sendFiles(session, [source], { protocol: 'xmodem' })).rejects.toThrow('released');
    await begun();
    await session.by('person').release();
    await sent;
    await session.by('person').resume();
    expect(far.flags()).toEqual(expect.arrayContaining(['ixon', 'icrnl', 'istrip']));
  });
});

describe('a received name', () => {
  test.each([
    ['../../evil', 'evil'],
    ['/etc/passwd', 'passwd'],
    ['..\\..\\evil.exe', 'evil.exe'],
    ['C:evil\n', 'C_evil_'],
    ['NUL.txt', '_NUL.txt'],
  ])('%j becomes %j', (given, name) => expect(safeFileName(given)).toBe(name));

  test.each(['..', 'a/..', 'folder/', '. '])('%j is refused', (given) =>
    expect(() => safeFileName(given)).toThrow('names no file'),
  );

  test('stays in the folder, replaces nothing unasked, and follows no link', async () => {
    const { session, far, from, to, data, source, begun } = await setUp(100, {});
    const outside = join(scratchFolder(), 'precious');
    writeFileSync(outside, 'precious');
    symlinkSync(outside, join(to, 'data.bin'));
    mkdirSync(join(from, 'below'));
    const attempt = async (mayOverwrite?) => {
      far.take();
      const received = receiveFiles(session, to, { protocol: 'ymodem', mayOverwrite }).catch((error) => error.message);
      await begun();
      await runFarSide(far, ['sb', '--full-path', source], from);
      return received;
    };
    expect(await attempt()).toContain('exists, and was left as it is');
    expect(await attempt(() => Promise.resolve(true))).toEqual([join(to, 'data.bin')]);
    expect([readFileSync(outside, 'utf8'), readFileSync(join(to, 'data.bin')).equals(data)]).toEqual([
      'precious',
      true,
    ]);
  });

  test('is not given to a file that ends early', async () => {
    const { session, far, to } = await setUp(0, {});
    const received = expect(receiveFiles(session, to, { protocol: 'ymodem' })).rejects.toThrow(
      'ended after 128 of its 500 bytes',
    );
    const dialogue = [
      ['C', encodeBlock(0, Buffer.from('short.bin\x00500'), true, 0)],
      ['\x06C', encodeBlock(1, randomBytes(128), true)],
      ['\x06', '\x04'],
      ['\x15', '\x04'],
    ] as const;
    for (const [heard, reply] of dialogue) {
      expect(await far.receiveLike(heard)).toBe(heard);
      await far.send(reply);
    }
    await received;
    expect(readdirSync(to)).toEqual([]);
  });
});

test('a prompt in place of the last ACK ends a batch, and is shown whole', async () => {
  const { source } = await setUp(10);
  const { far, session, shows } = await connect();
  const sent = sendFiles(session, [source], { protocol: 'ymodem' });
  await until('the transfer', () => session.isExclusive);
  for (const [reply, length] of [
    ['C', 133],
    ['\x06C', 133],
    ['\x06', 1],
    ['\x06C', 133],
  ] as const) {
    await far.send(reply);
    await far.receive(length);
  }
  await far.send('board$ ');
  await sent;
  await shows('board$');
  expect(far.take().length).toBe(0);
});

describe("on a program's pty", () => {
  test('a cancel leaves the attributes as the program has put them back', async () => {
    const receiver = 'old=$(stty -g); stty raw -echo; echo ready; head -c 8 >/dev/null; stty $old; echo ended; cat';
    const { session, shows } = await openSession({ command: ['sh', '-c', receiver] });
    await shows('ready');
    const controller = new AbortController();
    const sent = sendFiles(session, [import.meta.filename], { protocol: 'ymodem', signal: controller.signal });
    await until('the transfer', () => session.isExclusive);
    controller.abort();
    await expect(sent).rejects.toThrow(/abort/i);
    await shows('ended');
    expect(await session.getAttributes('port')).toMatchObject({ echo: true, icanon: true, opost: true, isig: true });
  });

  test.each(['rb', 'rb 2>/dev/null'])('a file reaches %s, on its own terminal', async (rb) => {
    const { to: cwd, source, data, copy } = await setUp(5000);
    const { session, shows, received } = await openSession({
      command: ['sh', '-c', `read go; ${rb}; echo status $?; cat`],
      cwd,
    });
    await session.by('person').write(Buffer.from('\n'));
    await until('the echo', () => received().length > 0);
    await sendFiles(session, [source], { protocol: 'ymodem' });
    await shows('status 0');
    expect(readFileSync(copy).equals(data)).toBe(true);
    expect(await session.getAttributes('port')).toMatchObject({ echo: true, icanon: true });
  });
});
