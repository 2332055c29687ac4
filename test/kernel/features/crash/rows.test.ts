import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CrashAnnotator } from '../../../../src/features/crash/crash-annotator';
import { LARGEST_FILE } from '../../../../src/features/crash/elf/limits';
import { openFiles } from '../../../support/far-end';
import { connect, scratchFolder } from '../../../support/session';
import { until } from '../../../support/until.mjs';
import { build, CODE, DATA, rowFor } from './firmware';

const BACKTRACE = `Backtrace: ${CODE}:${DATA}`;

async function board(profile = {}, paths = ['app.elf'], folder = scratchFolder()) {
  const elf = build(folder, 'app.elf');
  const opened = await connect(profile);
  const remarks = new CrashAnnotator(
    opened.session,
    paths.map((path) => join(folder, path)),
    folder,
  );
  opened.session.atEnd(() => remarks.close());
  let count = 0;
  /** What the pane shows for these reads. */
  async function shownFor(...pieces: string[]) {
    const [start, end] = [`start ${++count}`, `end ${count}`];
    for (const piece of [`${start}\r\n`, ...pieces, `${end}\r\n`]) {
      const wanted = opened.received().length + Buffer.byteLength(piece);
      await opened.far.send(piece);
      await until('the piece', () => opened.received().length === wanted);
    }
    await opened.shows(end);
    const lines = opened
      .screen()
      .replace(/^\[[\d:.]+\] /gm, '')
      .split('\n');
    return lines.slice(lines.indexOf(start) + 1, lines.indexOf(end));
  }
  return { ...opened, folder, elf, shownFor, crash: async () => (await shownFor(`${BACKTRACE}\r\n`)).slice(1) };
}

describe('rows', () => {
  test.each([
    {},
    { timestamps: 'clock' },
    { highlights: [{ pattern: 'Back', color: 'red' }] },
    { mode: 'line' },
    { encoding: 'latin1' },
  ])('are dim, and stay under their line however it is split, with %j', async (profile) => {
    const { shownFor, terminal } = await board(profile);
    const text = `\x1b[31m${BACKTRACE}\x1b[0m\r\nnext\r\n`;
    for (const pieces of [[text], [...text]]) expect(await shownFor(...pieces)).toEqual([BACKTRACE, rowFor(), 'next']);
    const rows = Array.from({ length: 24 }, (_, index) => terminal.buffer.active.getLine(index)!);
    const isDim = (end: string) =>
      !!rows
        .find((row) => row.translateToString(true).endsWith(end))!
        .getCell(18)!
        .isDim();
    expect([isDim('main.c:2'), isDim('next')]).toEqual([true, false]);
  });

  test('are not shown for data, a boot, or a line that is filtered out', async () => {
    const { shownFor } = await board({ filter: 'start|end|heap|entry|pc' });
    const lines = [`heap ${DATA}`, `entry ${CODE}`, `pc ${CODE}`];
    expect(await shownFor([BACKTRACE, ...lines, ''].join('\r\n'))).toEqual([...lines, rowFor()]);
  });

  test('come before the news that the board has gone', async () => {
    const { far, session, shows, received } = await board();
    session.record.onEntry(({ kind }) => kind === 'data' && received().includes('rebooting') && far.close());
    await far.send(`${BACKTRACE}\r\nrebooting\r\n`);
    await shows(new RegExp(`${rowFor()}\nrebooting\n\\[`));
  });

  test('keep their place while output is stopped', async () => {
    const { far, session, shows, screen } = await board();
    await session.by('person').flow('pane', 'TCOOFF');
    const known = new Promise((resolve) =>
      session.reading.onItem((item) => item.kind === 'annotation' && resolve(item.known)),
    );
    await far.send(`${BACKTRACE}\r\nnext`);
    await known;
    expect(screen()).not.toContain(CODE);
    await session.by('person').flow('pane', 'TCOON');
    await shows(`${BACKTRACE}\n${rowFor()}\nnext`);
  });

  test.each([
    ['text', `${BACKTRACE}\n${rowFor()}\nnext\n`],
    ['raw', `${BACKTRACE}\r\nnext`],
  ])('are in a %s log or not, though the session closes at once', async (format, logged) => {
    const path = join(scratchFolder(), 'log');
    const { far, session, received } = await board({ view: 'hex', log: { path, format, timestamps: 'none' } });
    const closed = new Promise((resolve) =>
      session.record.onEntry(({ kind }) => kind === 'data' && received().includes('next') && resolve(session.close())),
    );
    await far.send(`${BACKTRACE}\r\nnext`);
    await closed;
    expect(readFileSync(path, 'utf8')).toBe(logged);
  });

  test('show a name with an escape code as text', async () => {
    const { elf, crash } = await board();
    writeFileSync(elf, readFileSync(elf, 'latin1').replaceAll('app_main', '\x1b[2J\r\nhi'), 'latin1');
    expect(await crash()).toEqual([rowFor('\\x1b[2J\\x0d\\x0ahi')]);
  });

  test('are left out of a flood, which loses no byte', async () => {
    const path = join(scratchFolder(), 'log');
    const { far, session, shows } = await board({ log: { path, format: 'text', timestamps: 'none' } });
    const lines = Array.from({ length: 30_000 }, (_, index) => `${index} ${BACKTRACE}`);
    await far.send(`${lines.join('\r\n')}\r\nthe end\r\n`);
    await shows('the end');
    await session.close();
    const logged = readFileSync(path, 'utf8').trimEnd().split('\n');
    expect(logged.filter((line) => !line.startsWith('  '))).toEqual([...lines, 'the end']);
    expect([logged[1], logged.some((line) => line.includes('too fast'))]).toEqual([rowFor(), true]);
  });

  test('do not hold the pane for a file that takes too long', async () => {
    const { crash, shownFor } = await board();
    await shownFor('plain text\r\n');
    const { postMessage } = Worker.prototype;
    const spy = vi.spyOn(Worker.prototype, 'postMessage').mockImplementation(function (this: Worker, message) {
      if (!message.questions) postMessage.call(this, message);
    });
    onTestFinished(() => spy.mockRestore());
    expect(await crash()).toEqual([expect.stringContaining('still being read')]);
  });
});

describe('the file', () => {
  test('is read only once an address is seen, never held open, and read again after a rebuild', async () => {
    const { folder, elf, crash, shownFor } = await board();
    const spy = vi.spyOn(Worker.prototype, 'postMessage');
    onTestFinished(() => spy.mockRestore());
    await shownFor('I (12345678) wifi: up\r\nSaved PC:0x400d0000\r\n');
    expect(spy.mock.calls.filter(([message]) => message.questions)).toEqual([]);
    expect(await crash()).toEqual([rowFor()]);
    expect(openFiles()).not.toContain(elf);
    build(folder, 'app.elf', { name: 'app_next' });
    expect(await crash()).toEqual([rowFor('app_next')]);
  });

  test('is the newest of a glob, also in a folder with brackets', async () => {
    const folder = join(scratchFolder(), '[work]');
    const { crash } = await board({}, ['b*/*.elf'], folder);
    const [old] = [build(folder, 'build/z.elf', { name: 'old' }), build(folder, 'b2/a.elf', { name: 'young' })];
    utimesSync(old, 1, 1);
    expect(await crash()).toEqual([rowFor('young')]);
    utimesSync(old, 4e9, 4e9);
    expect(await crash()).toEqual([rowFor('old')]);
  });

  test('can be a bootloader and an application', async () => {
    const { folder, shownFor } = await board({}, ['boot.elf', 'app.elf']);
    build(folder, 'boot.elf', { name: 'boot', code: '0x40078000' });
    expect((await shownFor(`40078000 ${CODE.slice(2)}\r\n`)).slice(1)).toEqual([
      rowFor('boot', '0x40078000'),
      rowFor(),
    ]);
  });

  test.each([
    ['missing', (elf) => execFileSync('rm', [elf]), 'There is no ELF file'],
    ['a FIFO', (elf) => execFileSync('sh', ['-c', `rm ${elf}; mkfifo ${elf}`]), 'There is no ELF file'],
    ['empty', (elf) => truncateSync(elf, 0), 'still being written'],
    ['half written', (elf) => truncateSync(elf, 700), 'still being written'],
    ['a .bin', (elf) => writeFileSync(elf, 'firmware'), 'not an ELF file'],
    ['stripped', (elf) => execFileSync('strip', [elf]), 'no symbols'],
    ['too large', (elf) => truncateSync(elf, LARGEST_FILE + 1), '512 MiB'],
  ])('that is %s is told of once, at a crash', async (_, spoil, message) => {
    const { folder, elf, crash, shownFor } = await board();
    spoil(elf);
    expect(await shownFor(`heap ${DATA}\r\n`)).toHaveLength(1);
    expect([await crash(), await crash()]).toEqual([[expect.stringContaining(message)], []]);
    execFileSync('rm', ['-f', elf]);
    build(folder, 'app.elf');
    expect(await crash()).toEqual([rowFor()]);
  });

  test("is compared with the device's hash", async () => {
    const { elf, shownFor } = await board();
    const noteFor = async (hash: string) => (await shownFor(`ELF file SHA256: ${hash}\r\n`)).slice(1);
    expect(await noteFor(createHash('sha256').update(readFileSync(elf)).digest('hex').slice(0, 9))).toEqual([]);
    expect(await noteFor('0000000000000000')).toEqual([]);
    expect(await noteFor('0123456789abcdef...')).toEqual([
      expect.stringMatching(/another build than app.elf.*may be wrong/),
    ]);
  });
});
