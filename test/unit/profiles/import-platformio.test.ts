import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeQuery } from '../../../src/ports';
import { readPlatformioProject } from '../../../src/profiles/import';
import flashingFields from '../../../src/features/flashing/fields';
import { matchesWildcard } from '../../../src/features/flashing/wildcard';
import { folderWith, lines, project, resolved } from './import-files';

const BARE = { baudRate: 9600, lineEnding: 'crlf', releaseDuring: expect.any(Array), elf: '.pio/build/a/firmware.elf' };
const environment = (...options: string[]) => project(lines('[env:a]', ...options));

describe('monitor options', () => {
  test('a folder without platformio.ini has nothing, and no problem', async () => {
    expect(await readPlatformioProject(await folderWith({}))).toEqual({ profiles: {}, problems: [] });
  });

  test('a bare environment takes any USB serial port, with the defaults of PlatformIO', async () => {
    expect(await environment('board = uno')).toEqual({ profiles: { a: { usb: {}, ...BARE } }, problems: [] });
    expect(resolved({ usb: {} }).settings.name).toBe('USB serial port');
    expect(describeQuery({})).toBe('a USB serial port');
  });

  test.each([
    ['monitor_speed = 115200', { baudRate: undefined }],
    ['monitor_baud = 74880', { baudRate: 74880 }],
    ['monitor_parity = E', { frame: '8E1' }],
    ['monitor_rts = 0\nmonitor_dtr = 1', { rts: false, dtr: true }],
    ['monitor_eol = LF', { lineEnding: 'lf' }],
    ['monitor_echo = yes', { pane: 'echo icrnl' }],
    ['monitor_encoding = Latin-1', { encoding: 'latin1' }],
    ['monitor_encoding = UTF-8', {}],
    ['monitor_encoding = hexlify', { view: 'hex' }],
    ['monitor_filters = time, send_on_enter', { timestamps: 'clock', mode: 'line' }],
    ['monitor_filters =\n  ; why\n  hexlify ; inline\n\n  time', { view: 'hex', timestamps: 'clock' }],
    ['monitor_flags =\n  --parity\n  E\n  --encoding\n  hexlify', { frame: '8E1', view: 'hex' }],
    ['monitor_flags = --echo, --eol=LF, --quiet', { pane: 'echo icrnl', lineEnding: 'lf' }],
    ['monitor_flags = --rts 0 --dtr 1 --xonxoff', { rts: false, dtr: true, flow: 'xonxoff' }],
    [
      'monitor_flags = -f time --filter hexlify\nmonitor_filters = send_on_enter',
      { timestamps: 'clock', view: 'hex', mode: 'line' },
    ],
    ['monitor_flags = --raw --rtscts\nmonitor_filters = time', { flow: 'rtscts' }],
    ['monitor_eol = CR\nmonitor_flags = --eol LF', { lineEnding: 'cr' }],
    ['monitor_filters = printable', { view: 'controls' }],
    ['monitor_raw = true\nmonitor_filters = time\nmonitor_encoding = hexlify', {}],
    ['monitor_filters = log2file, esp32_exception_decoder\nextra_scripts = x.py\ntargets = upload, monitor', {}],
  ])('%j', async (options, fields) => {
    expect(await environment(options)).toEqual({ profiles: { a: { usb: {}, ...BARE, ...fields } }, problems: [] });
  });

  test.each([
    ['monitor_port = /dev/ttyUSB*\nupload_port = COM3', { device: '/dev/ttyUSB*' }],
    ['monitor_port = socket://127.0.0.1:4000', { device: 'socket://127.0.0.1:4000' }],
    ['monitor_port = rfc2217://127.0.0.1:4000', { device: 'rfc2217://127.0.0.1:4000' }],
    ['monitor_port = -\nupload_port = COM3', { usb: {} }],
    ['upload_port = COM4', { usb: {} }],
    ['upload_port = /dev/cu.no-such-board', { usb: {} }],
    ['upload_port = /dev/no-such-board*', { usb: {} }],
    ['upload_port = hwgrep://ffff:ffff', { usb: {} }],
    ['upload_port = rfc2217://127.0.0.1:4000', { device: 'rfc2217://127.0.0.1:4000' }],
    ['monitor_port = hwgrep://0403:6001', { usb: { vendorId: '0403', productId: '6001' } }],
    ['monitor_port = hwgrep://.*VID:PID=10C4:EA60.*', { usb: { vendorId: '10c4', productId: 'ea60' } }],
    ['monitor_port = hwgrep://303A:', { usb: { vendorId: '303a' } }],
    ['monitor_port = hwgrep://USB VID:PID=303A', { usb: { vendorId: '303a' } }],
    ['monitor_port = hwgrep://0403:6001.*SER=A1', { usb: { vendorId: '0403', productId: '6001', serialNumber: 'A1' } }],
    ['monitor_port = hwgrep://SER=F4:12:FA', { usb: { serialNumber: 'F4:12:FA' } }],
    ['monitor_port = hwgrep://ttyACM', { device: '/dev/ttyACM*' }],
    ['upload_port = 192.0.2.7', { usb: {} }],
    ['upload_port = lamp.local', { usb: {} }],
    ['upload_port = /media/me/RPI-RP2', { usb: {} }],
  ])('%j', async (options, target) => {
    expect(await environment(options)).toEqual({ profiles: { a: { ...target, ...BARE } }, problems: [] });
  });

  test.each(['board', 'b*d'])('an upload_port %s that is there is preferred', async (name) => {
    const device = join(await folderWith({ board: '' }), name);
    expect((await environment('monitor_port =', `upload_port = ${device}`)).profiles).toEqual({
      a: { device, ...BARE },
    });
  });

  test('what cannot be used of monitor_flags or hwgrep:// is reported, and the rest is taken', async () => {
    const { profiles, problems } = await environment(
      'monitor_flags = --parity --exit-char 4 --eol CR --rts maybe',
      'monitor_port = hwgrep://0403:6001&n=2',
    );
    expect(profiles.a).toEqual({ ...BARE, usb: { vendorId: '0403', productId: '6001' }, lineEnding: 'cr' });
    expect(problems.map((problem) => problem.split(',')[0])).toEqual([
      '--parity',
      'monitor_port',
      '--rts',
      '--exit-char',
    ]);
  });

  test('the port is released for the tasks that need it, and no others', async () => {
    const releaseDuring = resolved((await environment()).profiles.a!).settingsOf(flashingFields);
    const releases = (task: string) => releaseDuring.some((pattern) => matchesWildcard(pattern, task));
    const needing = ['Upload', 'Upload (a)', 'Upload and Monitor', 'Verbose Upload', 'Erase Flash (a)', 'Test'];
    const tasks = [...needing, 'Build', 'Build (upload_test)', 'Clean'];
    expect(tasks.filter((task) => releases(`PlatformIO: ${task}`))).toEqual(needing);
    expect(releases('npm: upload')).toBe(false);
  });

  test.each([
    ['monitor_speed = fast', '"fast" is not a speed'],
    ['monitor_eol = CRFL', 'Did you mean "CRLF"?'],
    ['monitor_sped = 300', 'Did you mean "monitor_speed"?'],
    ['monitor_encoding = utf-16', 'extends ASCII'],
    ['monitor_port = spy:///dev/ttyUSB0?file=out.txt', 'spy:// is not supported'],
    ['monitor_port = hwgrep://CP2102', 'only with USB ids'],
    ['monitor_port = ${userHome}/tty', 'known only during a build'],
    ['monitor_port = ${nowhere.port}', '${nowhere.port} is not defined'],
    ['monitor_port = ${this.monitor_port}', 'refers to itself'],
    ['extends = nowhere', 'There is no [nowhere]'],
  ])('%j is reported with its place, and the profile works without it', async (option, reason) => {
    const { profiles, problems } = await environment(option);
    expect(profiles).toEqual({ a: { usb: {}, ...BARE } });
    expect(problems).toEqual([expect.stringContaining(reason)]);
    expect(problems[0]).toContain(`${option.split(' ')[0]}, line 2 of platformio.ini in [env:a]: `);
  });

  test('a stray line is reported, and a flood of problems is cut short', async () => {
    const { problems } = await environment(...Array<string>(25).fill('what is this'));
    expect(problems[0]).toBe('Line 2 of platformio.ini is neither a [section] nor key = value.');
    expect(problems.slice(10)).toEqual(['And 15 more.']);
  });
});

describe('inheritance and references', () => {
  test('own options beat the last of extends, which beats the first, which beats [env]', async () => {
    const { profiles } = await project(
      lines(
        '[env]\nmonitor_speed = 300\nmonitor_eol = CR\nmonitor_parity = O\nmonitor_dtr = 0',
        '[first]\nmonitor_speed = 600\nmonitor_eol = LF\nmonitor_parity = M',
        '[last]\nmonitor_speed = 1200\nmonitor_parity = E',
        '[env:a]\nextends = first, last\nmonitor_baud = 2400',
        '[env:b]\nextends = env:a',
      ),
    );
    expect(profiles.a).toMatchObject({ baudRate: 2400, frame: '8E1', lineEnding: 'lf', dtr: false });
    expect(profiles).toEqual({ a: profiles.a, b: { ...profiles.a, elf: '.pio/build/b/firmware.elf' } });
  });

  test('[DEFAULT] counts as written in each section, so it beats what is inherited', async () => {
    const { profiles, problems } = await project(
      lines(
        '[DEFAULT]\nmonitor_speed = 300\nending = CR',
        '[env]\nmonitor_speed = 600\nmonitor_eol = ${DEFAULT.ending}',
        '[env:a]\n[env:b]\nmonitor_speed = 1200',
      ),
    );
    expect(profiles).toMatchObject({ a: { baudRate: 300, lineEnding: 'cr' }, b: { baudRate: 1200 } });
    expect(problems).toEqual([]);
  });

  test.each([
    ['default_envs = b, c', {}, ['b', 'c']],
    ['env_default =\n  c\n  ;a\n  ${this.mine}\nmine = b', {}, ['c', 'b']],
    ['default_envs = b', { PLATFORMIO_DEFAULT_ENVS: 'a, elsewhere' }, ['b', 'a']],
    ['default_envs =', {}, undefined],
  ])('%j with %j names the defaults', async (setting, env, expected) => {
    const { defaults, problems } = await project(lines('[platformio]', setting, '[env:a]\n[env:b]\n[env:c]'), { env });
    expect([defaults, problems]).toEqual([expected, []]);
  });

  test('a default that is no environment is reported', async () => {
    const { defaults, problems } = await environment('[platformio]', 'default_envs = z');
    expect([defaults, problems]).toEqual([undefined, [expect.stringContaining('There is no [env:z]')]]);
  });

  test('quotes around a value are dropped', async () => {
    const { profiles } = await environment('extends = "base"', '[base]', "monitor_port = 'COM3'");
    expect(profiles.a).toMatchObject({ device: 'COM3' });
  });

  test('a cycle of extends ends', async () => {
    const { profiles } = await environment('extends = env:b', '[env:b]', 'extends = env:a', 'monitor_speed = 300');
    expect(profiles).toMatchObject({ a: { baudRate: 300 }, b: { baudRate: 300 } });
  });

  test('references reach sections, the environment being read, and system variables', async () => {
    const text = lines(
      '[common]\nspeed = 57600',
      '[env]\nmonitor_port = ${sysenv.LINKS}/${this.__env__}\nmonitor_speed = ${this.upload_speed}',
      '[env:a]\nupload_speed = ${common.speed}\nbuild_flags = ${broken.anyway}',
      'monitor_filters = ${env.monitor_filters}\n  time',
      '[env:b]\nupload_speed = 300\nmonitor_port = ${sysenv.UNSET}',
    );
    expect(await project(text, { env: { LINKS: '/dev/boards' } })).toMatchObject({
      profiles: { a: { device: '/dev/boards/a', baudRate: 57600, timestamps: 'clock' }, b: { usb: {}, baudRate: 300 } },
      problems: [],
    });
  });

  test('a system variable cannot bring in a variable of ours', async () => {
    const result = await project('[env:a]\nmonitor_port = ${sysenv.PORT}', { env: { PORT: '${env:SECRET}' } });
    expect(result).toEqual({ profiles: { a: { usb: {}, ...BARE } }, problems: [expect.stringContaining('variable')] });
  });

  test('references that double at each step are stopped', async () => {
    const steps = Array.from({ length: 40 }, (_, step) => `v${step + 1} = \${this.v${step}}\${this.v${step}}`);
    const { problems } = await environment('v0 = x', ...steps, 'monitor_port = ${this.v40}');
    expect(problems).toEqual([expect.stringContaining('too long')]);
  });
});

describe('extra_configs', () => {
  test('paths and globs add environments and override options, and a missing file is no problem', async () => {
    const text = '[platformio]\nextra_configs =\n  boards/**/*.ini\n  mine.ini\n  absent.ini\n  *.ini\n[env:a]';
    const files = {
      'boards/b.ini': '[env:b]',
      'boards/deep/er/c.ini': '[env:c]',
      'mine.ini': '[env:a]\nmonitor_speed = 300\n[platformio]\nextra_configs = more.cfg, mine.ini',
      'more.cfg': '[env:d]',
    };
    const { profiles, problems } = await project(text, { files });
    expect(Object.keys(profiles)).toEqual(['a', 'b', 'c', 'd']);
    expect(profiles.a).toMatchObject({ baudRate: 300 });
    expect(problems).toEqual([]);
  });

  test('a project with a file for each of a thousand boards is read whole', async () => {
    const boards = Array.from({ length: 1000 }, (_, index) => [`variants/b${index}/platformio.ini`, `[env:b${index}]`]);
    const files = Object.fromEntries(boards);
    const { profiles, problems } = await project('[platformio]\nextra_configs = variants/*/*.ini', { files });
    expect([Object.keys(profiles).length, problems]).toEqual([1000, []]);
  }, 60_000);

  test('[!x] in a pattern is any character but x', async () => {
    const files = { 'a.ini': '[env:a]', '_.ini': '[env:off]' };
    const { profiles } = await project('[platformio]\nextra_configs = [!_].ini', { files });
    expect(Object.keys(profiles)).toEqual(['a']);
  });

  test.each(['../outside.ini', 'link.ini', 'l*.ini', '~/outside.ini'])('%s is not read', async (pattern) => {
    const parent = await folderWith({
      'outside.ini': '[env:outside]',
      'project/platformio.ini': `[platformio]\nextra_configs = ${pattern}\n[env:a]`,
    });
    await symlink(join(parent, 'outside.ini'), join(parent, 'project/link.ini'));
    const { profiles, problems } = await readPlatformioProject(join(parent, 'project'));
    expect(Object.keys(profiles)).toEqual(['a']);
    expect(problems).toEqual([expect.stringContaining('outside the project folder')]);
  });
});
