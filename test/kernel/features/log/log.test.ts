import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, constants, mkdirSync, openSync, readdirSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { RotatingFile } from '../../../../src/features/log/rotating-file';
import { connect, openSession, scratchFolder, sendInPieces } from '../../../support/session';
import { until } from '../../../support/until.mjs';

const newLog = (...folders) => join(scratchFolder(), ...folders, 'board.log');
const filesBeside = (path) => readdirSync(join(path, '..')).map((name) => readFileSync(join(path, '..', name), 'utf8'));

test('a raw log is the wire, in a folder made for it, appended to what is there', async () => {
  const log = newLog('logs', 'today');
  const pieces = [randomBytes(3000), randomBytes(3000)];
  for (const piece of pieces) {
    const opened = await connect({ log, view: 'hex', mode: 'line' });
    await opened.session.by('person').write(Buffer.from('not logged'));
    await sendInPieces(opened, [piece]);
    await opened.session.close();
  }
  expect(readFileSync(log)).toEqual(Buffer.concat(pieces));
});

test('a text log has stamped lines and no escape codes, however the bytes are split', async () => {
  const bytes = Buffer.from('\x1b[1;31m通 red\x1b[0m\r\n\r\n\x1b]0;title\x0710%\r20%\r\na\x00\x07\tb\nlogin: ');
  for (const pieces of [[bytes], [...bytes].map((byte) => [byte])]) {
    const path = newLog();
    const opened = await connect({ log: { path, format: 'text' } });
    await sendInPieces(opened, pieces);
    await opened.session.close();
    const lines = readFileSync(path, 'utf8').split(/^\[\d{4}-\d\d-\d\dT[\d:.]{12}[+-][\d:]{5}\] /m);
    expect(lines).toEqual(['', '通 red\n', '\n', '10%\n', '20%\n', 'a\tb\n', 'login: \n']);
  }
});

test.each([
  ['text', 'RX login: \nTX root\nRX Password: \nTX \\x02ls\n'],
  ['raw', 'login: root\nPassword: \x02ls\n'],
])('a %s log can have what was sent, but never a line typed with echo off', async (format, expected) => {
  const path = newLog();
  const opened = await connect({ mode: 'line', log: { path, format, sent: true, timestamps: 'none' } });
  await sendInPieces(opened, ['login: ']);
  opened.type('root\r');
  await sendInPieces(opened, ['Password: ']);
  await opened.session.by('person').setAttributes('pane', { echo: false });
  opened.type('hunter');
  await opened.session.by('person').setAttributes('pane', { echo: true });
  opened.type('2\r\x02ls\r');
  await opened.session.close();
  expect(await opened.far.receiveLike('root\nhunter2\n')).toBe('root\nhunter2\n');
  expect(readFileSync(path, 'utf8')).toBe(expected);
});

test('rotation keeps every byte, and overwrites nothing', async () => {
  const path = newLog();
  const folder = join(path, '..');
  writeFileSync(join(folder, 'board.1.log'), 'from before');
  writeFileSync(path, 'old');
  const data = randomBytes(5000);
  const opened = await connect({ log: { path, maxBytes: 2048 } });
  await sendInPieces(opened, [data]);
  await opened.session.close();

  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name)));
  expect(readdirSync(folder)).toEqual(['board.1.log', 'board.2.log', 'board.3.log', 'board.log']);
  expect(files.map(({ length }) => length)).toEqual([11, 2048, 2048, 907]);
  expect(Buffer.concat(files)).toEqual(Buffer.concat([Buffer.from('from beforeold'), data]));
});

test("a program's log is whole once it has exited and the session is closed", async () => {
  const log = newLog();
  const { reaches, session } = await openSession({ command: 'head -c 300000 /dev/zero', log });
  await reaches('closed');
  await session.close();
  expect(readFileSync(log).length).toBe(300_000);
});

test('a log that cannot be opened, or a full disk, is reported and the session goes on', async () => {
  const denied = await connect({ log: join(import.meta.filename, 'board.log') });
  await denied.shows('Cannot open the log');
  expect(denied.session.state).toBe('connected');

  const { far, shows, session } = await connect({ log: '/dev/full' });
  await far.send('one\n');
  await shows('Cannot write the log /dev/full: the disk is full. The session goes on.');
  await far.send('two\n');
  await shows('two');
  await session.close();
  await shows('lacks 8 bytes');
});

test('a disk that stalls costs bounded memory, and the gap is counted exactly', async () => {
  const log = newLog();
  execFileSync('mkfifo', [log]);
  const reader = openSync(log, constants.O_RDONLY | constants.O_NONBLOCK);
  onTestFinished(() => closeSync(reader));
  const { far, session } = await connect({ log }, { isFrozen: true });
  const warnings: string[] = [];
  session.onWarning((text) => warnings.push(text));

  await far.send(Buffer.alloc(40_000_000, 'x'));
  await until('every byte', () => session.counts.received === 40_000_000);
  await session.close();
  expect(warnings).toEqual([
    expect.stringContaining('it is not taking data'),
    expect.stringContaining('cannot keep up'),
    expect.stringContaining('lacks'),
  ]);
  const lacking = Number(/lacks ([\d,]+)/.exec(warnings[2]!)![1]!.replaceAll(',', ''));
  expect(lacking + readSync(reader, Buffer.alloc(2_000_000))).toBe(40_000_000);
}, 180_000);

test('two sessions that share a rotating log keep every byte, in files of the size asked for', async () => {
  const log = { path: newLog(), maxBytes: 4096 };
  const sessions = [await connect({ log }), await connect({ log })];
  const send = async (opened, letter) => {
    for (let piece = 0; piece < 40; piece++) await sendInPieces(opened, [letter.repeat(3000)]);
    await opened.session.close();
  };
  await Promise.all([send(sessions[0], 'a'), send(sessions[1], 'b')]);
  const files = filesBeside(log.path);
  expect(['a', 'b'].map((letter) => files.join('').split(letter).length - 1)).toEqual([120_000, 120_000]);
  expect(Math.max(...files.map(({ length }) => length))).toBe(4096);
});

test('writers that cannot take turns, as in two windows, overwrite nothing either', async () => {
  const path = newLog();
  // Another spelling of the path stands for another process.
  const writers = [path, path.replace(/board/, './board'), path.replace(/board/, '/board')].map(
    (spelling) => new RotatingFile(spelling, 1024),
  );
  const write = async (file: RotatingFile) => {
    for (let left = 100_000; left > 0;) left -= await file.append([Buffer.alloc(Math.min(left, 700), 'x')]);
    await file.close();
  };
  await Promise.all(writers.map(write));
  expect(filesBeside(path).join('').length).toBe(300_000);
});

test('a text log follows a change of encoding', async () => {
  const path = newLog();
  const opened = await connect({ log: { path, format: 'text', timestamps: 'none' } });
  await sendInPieces(opened, ['温\n']);
  opened.view.change({ encoding: 'gbk' });
  await sendInPieces(opened, [[0xb6, 0xc8, 0x0a]]);
  await opened.session.close();
  expect(readFileSync(path, 'utf8')).toBe('温\n度\n');
});

describe('the name of a log', () => {
  async function filesFor(log: string, before: (folder: string) => unknown = () => {}) {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(2030, 0, 2, 3, 4, 5) });
    onTestFinished(() => void vi.useRealTimers());
    const folder = scratchFolder();
    before(folder);
    const { session, far } = await connect({ name: 'my/board', log: `${folder}/${log}` });
    await session.close();
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.log'));
    return { files, port: basename(far.path) };
  }

  test.each([
    ['logs/', 'logs/my_board-2030-01-02.log'],
    ['%Y-%m-%d.log', '2030-01-02.log'],
    ['%y%m%d/%H%M%S %F %T.log', '300102/030405 2030-01-02 03-04-05.log'],
    ['100%%d %20.log', '100%d %20.log'],
  ])('%s gives %s', async (log, file) => {
    expect((await filesFor(log)).files).toEqual([file]);
  });

  test('a folder that exists gets a dated file', async () => {
    const { files } = await filesFor('logs', (folder) => mkdirSync(join(folder, 'logs')));
    expect(files).toEqual(['logs/my_board-2030-01-02.log']);
  });

  test("${port} is the last part of the port's name", async () => {
    const { files, port } = await filesFor('${port}.log');
    expect(files).toEqual([`${port}.log`]);
  });
});

test('a text log rotates between lines, and within one that no file could hold, between characters', async () => {
  const path = newLog();
  const opened = await connect({ log: { path, format: 'text', timestamps: 'none', maxBytes: 1024 } });
  const [line, long] = [`${'温'.repeat(100)}\n`, `${'度'.repeat(400)}\n`];
  await sendInPieces(opened, [line.repeat(2), line.repeat(2), long]);
  await opened.session.close();
  expect(filesBeside(path)).toEqual([line.repeat(3), line, long.slice(0, 341), long.slice(341)]);
});

test('a CR LF that is sent in two pieces ends one line of a text log', async () => {
  const path = newLog();
  const { session } = await connect({ charDelay: 1, log: { path, format: 'text', timestamps: 'none', sent: true } });
  await session.by('person').write(Buffer.from('AT\r\n\r\n'));
  await session.close();
  expect(readFileSync(path, 'utf8')).toBe('TX AT\nTX \n');
});
