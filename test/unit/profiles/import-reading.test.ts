import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findConfigurations, importConfiguration, readPlatformioProject } from '../../../src/profiles/import';
import { folderWith, imported, lines, project } from './import-files';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const eachLine = (change: (line: string, index: number) => string) => (text: string) =>
  text.split('\n').map(change).join('\n');

const SPELLINGS: Record<string, (text: string) => string | Buffer> = {
  'a BOM': (text) => `\ufeff${text}`,
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-16LE and a BOM': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE and a BOM': (text) => utf16(`\ufeff${text}`).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last newline': (text) => text.trimEnd(),
  comments: eachLine((line) => `${line} # inline\n# whole line\n`),
  'a Latin-1 comment': (text) => Buffer.from(`# Gerät\n${text}`, 'latin1'),
  'tabs and no-break spaces': eachLine((line) => `${line.replaceAll(' ', '\t\u00a0')}  `),
  'growing indentation': eachLine((line, index) => ' '.repeat(index) + line),
};

describe.each([
  ['platformio.ini', project, lines('[env:a]', 'monitor_port = /dev/ttyUSB0', 'board = uno', 'monitor_speed = 300')],
  ['tio', imported, lines('[a]', 'device = /dev/ttyUSB0', 'baudrate = 300')],
  ['minicom', imported, lines('pu port /dev/ttyUSB0', 'pu rtscts No', 'pu baudrate 300')],
])('%s', (_, read, text) => {
  test.each(Object.entries(SPELLINGS))('reads the same with %s', async (_, respell) => {
    const result = await read(respell(text));
    expect(Object.values(result.profiles)).toMatchObject([{ device: '/dev/ttyUSB0', baudRate: 300 }]);
    expect(result).toEqual(await read(text));
  });
});

describe('files that cannot be imported', () => {
  test.each([
    ['binary', Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 0, 0, 0, 0, 0, 0]), 'a binary file'],
    ['huge', 'baudrate = 300\n'.repeat(100_000), 'over 1 MiB'],
    ['foreign', '[user]\nname = Someone\n', 'is not a tio or minicom configuration'],
    ['PlatformIO', '[env:a]\nmonitor_speed = 300\n', 'Open its folder'],
    ['empty', '', 'has nothing to import'],
    ['comment-only', '# Machine-generated file - use "minicom -s"\n', 'has nothing to import'],
    ['code-only', 'pu scriptprog /bin/sh\n', 'has nothing to import. scriptprog, line 1: It runs code'],
  ])('a %s file', async (_, content, message) => {
    await expect(imported(content)).rejects.toThrow(message);
  });

  test('a missing file and a folder', async () => {
    const folder = await folderWith({});
    const path = join(folder, 'absent');
    await expect(importConfiguration(path)).rejects.toThrow(`Cannot read ${path}: there is no such file.`);
    await expect(importConfiguration(folder)).rejects.toThrow('not a regular file');
  });

  test('a FIFO is refused without waiting for a writer', async () => {
    const folder = await folderWith({});
    execFileSync('mkfifo', [join(folder, 'platformio.ini')]);
    await expect(importConfiguration(join(folder, 'platformio.ini'))).rejects.toThrow('not a regular file');
    expect(await readPlatformioProject(folder)).toEqual({
      profiles: {},
      problems: [expect.stringContaining('not a regular file')],
    });
  });

  test('a path in a legacy code page is not guessed at', async () => {
    const { leftOut } = await imported(Buffer.from('[a]\nbaudrate = 300\ndevice = /dev/gerät', 'latin1'));
    expect(leftOut[0]).toBe('device, line 3 in [a]: It is not valid UTF-8. Save the file as UTF-8.');
  });
});

test('any values give valid profiles that run nothing, and notes of one line', async () => {
  const pieces = ['${', '}', '$', 'userHome', 'this.', '/dev/', '%s', 'true', '7', '"', ' ', '\x1b', 'tcp://', '\n '];
  const value = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));
  const keys = ['device', 'log', 'log-file', 'map', 'databits', 'exec', 'monitor_port', 'monitor_encoding', 'extends'];
  const settings = fc.array(fc.tuple(fc.constantFrom(...keys), value), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(settings, async (pairs) => {
      const body = lines(...pairs.map((pair) => pair.join(' = ')));
      const tio = await imported(`[__proto__]\nbaudrate = 300\n${body}`);
      const platformio = await project(`[env:a]\n${body}`);
      const profiles = [...Object.values(tio.profiles), ...Object.values(platformio.profiles)];
      expect(profiles).toHaveLength(2);
      expect(JSON.stringify(profiles)).not.toMatch(/"(command|virtual|autoOpen)"|\$\{(?!(name|date|time)\})/);
      expect([...tio.leftOut, ...platformio.problems].join('')).not.toMatch(/[\x00-\x1f]/);
    }),
  );
});

test('findConfigurations lists the usual files that exist, each once', async () => {
  const usual = ['xdg/tio/config', '.config/tio/config', '.tioconfig', '.tiorc', '.minirc.dfl', 'etc/minirc.lab'];
  const others = ['.minirc.folder/file', '.bashrc', 'etc/minicom.users'];
  const home = await folderWith(Object.fromEntries([...usual, ...others].map((name) => [name, ''])));
  const find = (XDG_CONFIG_HOME: string) => findConfigurations(home, { XDG_CONFIG_HOME }, [join(home, 'etc')]);
  const paths = usual.map((name) => join(home, name));
  expect(await find(join(home, 'xdg'))).toEqual(paths);
  expect(await find(join(home, '.config'))).toEqual(paths.slice(1));
});
