import { readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { collectProfiles } from '../../../src/profiles';
import logFields from '../../../src/features/log/fields';
import { resolveProfile, surroundings } from '../../support/profiles';

const HERE = {
  platform: 'linux',
  home: '/home/me',
  folder: '/project',
  folders: [{ name: 'other', path: '/other' }],
  env: { PORT: '/dev/ttyUSB4' },
};
const resolve = (profile, overrides = {}) => resolveProfile(profile, surroundings({ ...HERE, ...overrides }), 'board');

describe('what people type is accepted', () => {
  test('for the line', () => {
    const { settings } = resolve({
      device: 'x',
      baudRate: ' 115200',
      frame: '7e2',
      flow: 'RTS/CTS',
      dtr: 'false',
      lineEnding: 'CR+LF',
      port: '-parenb',
    });
    expect(settings.port).toMatchObject({ ospeed: 115200, csize: 7, cstopb: true, crtscts: true, parenb: false });
    expect([settings.lines.dtr, settings.pane.lineEnding]).toEqual([false, 'crlf']);
  });

  test.each([
    [
      { usb: { vendorId: '0x303A', productId: '43', serialNumber: 1234 } },
      { vendorId: '303a', productId: '0043', serialNumber: '1234' },
    ],
    [{ device: 'com7' }, 'COM7'],
    [{ device: '\\\\.\\COM12' }, 'COM12'],
    [{ device: 'ttyUSB*' }, '/dev/ttyUSB*'],
    [{ device: '${env:PORT}' }, '/dev/ttyUSB4'],
    [{ device: '~/pty' }, '/home/me/pty'],
    [{ device: 'build/pty' }, '/project/build/pty'],
    [{ device: '${workspaceFolder:other}/pty' }, '/other/pty'],
  ])('for the device: %j', (profile, query) => {
    expect(resolve(profile).target).toEqual({ kind: 'device', query });
  });
});

test("a platform's fields override, and its target replaces the common one", () => {
  const profile = { usb: { vendorId: '2341' }, baudRate: 9600, osx: { baudRate: 300 }, windows: { device: 'COM3' } };
  expect(resolve(profile, { platform: 'win32' })).toMatchObject({
    target: { query: 'COM3' },
    settings: { port: { ospeed: 9600 } },
  });
  expect(resolve(profile, { platform: 'darwin' })).toMatchObject({
    target: { query: { vendorId: '2341' } },
    settings: { port: { ospeed: 300 } },
  });
});

test("a log's name is filled in, and the profile's name cannot leave its folder", () => {
  const profile = resolve({ demo: true, name: '../up', log: '${workspaceFolder}/logs/${name}-${date}.log' });
  expect(profile.settingsOf(logFields)!.path).toMatch(/^\/project\/logs\/\.\._up-\d{4}-\d\d-\d\d\.log$/);
});

test.each([
  [{ device: 'x', baudRate: 9600.7 }, 'field "baudRate": "9600.7" is not a speed'],
  [{ device: 'x', baudRate: true }, 'field "baudRate": Expected a number'],
  [{ device: 'x', frame: '8X1' }, 'field "frame": "8X1" is not a frame'],
  [{ device: 'x', mode: 'lines' }, 'field "mode": "lines" is not valid. Did you mean "line"?'],
  [{ device: 'x', flow: 'hardware' }, 'Use one of: none, rtscts, xonxoff.'],
  [{ device: 'x', port: '-hupcll' }, /field "port": .*"-hupcll".*Did you mean "-hupcl"\?/],
  [
    { device: 'x', windows: { lineending: 'cr' } },
    'field "windows": There is no field "lineending". Did you mean "lineEnding"?',
  ],
  [{ device: 'x', log: { path: 'a', format: 'txt' } }, 'field "log.format": "txt" is not valid. Did you mean "text"?'],
  [{ device: 'x', reset: 'esp23' }, 'field "reset": "esp23" is not valid. Did you mean "esp32"?'],
  [{ device: 'x', reset: [{ dtr: 'low' }] }, 'field "reset.0.dtr": Expected true or false.'],
  [{ device: 'x', macros: { go: '\\q' } }, 'field "macros.go": "\\q" is not an escape'],
  [{ device: 'x', encoding: 'utf16' }, 'not an encoding that extends ASCII'],
  [{ device: 'x', filter: '(' }, 'field "filter": "(" is not a regular expression'],
  [{ usb: { vendorId: 1001 } }, 'field "usb.vendorId": A bare number is ambiguous'],
  [{ device: '${env:NOPE}' }, 'field "device": The environment variable NOPE is not set.'],
  [{ virtual: '${workspacefolder}/v' }, 'Did you mean "workspaceFolder"?'],
  [{ command: [] }, 'field "command": It names no program.'],
  [{ device: 'x', command: 'sh' }, 'and has "device" and "command".'],
  [{}, 'It needs exactly one of'],
  ['/dev/ttyUSB0', 'Expected an object'],
])('%j is reported with its name and field', (profile, message) => {
  expect(() => resolve(profile)).toThrow(/^Profile "board"/);
  expect(() => resolve(profile)).toThrow(message);
});

test("in an untrusted workspace, not even the user's profiles reach into it", () => {
  for (const profile of [
    { command: ['${workspaceFolder}/run.sh'] },
    { demo: true, log: 'out.log' },
    { device: 'pty' },
  ]) {
    expect(() => resolve(profile, { trusted: false })).toThrow('which is not trusted');
  }
  expect(resolve({ command: ['./run.sh'] }, { trusted: false }).target).toMatchObject({ cwd: '/home/me' });
});

test('levels merge field by field, and folders that share a name are told apart', () => {
  const folder = (name, settings, platformio = {}) => ({ name, path: `/${name}`, settings, platformio });
  const profiles = collectProfiles({
    user: { a: { usb: {}, baudRate: 300 }, uno: { dtr: false } },
    workspace: { a: { device: 'x' } },
    folders: [
      folder('left', { b: { demo: true } }, { uno: { usb: {}, baudRate: 9600 } }),
      folder('right', { b: 'broken' }),
    ],
  });
  expect(profiles.map(({ id, folder, written }) => [id, folder, written])).toEqual([
    ['a', '/left', { device: 'x', baudRate: 300 }],
    ['b (left)', '/left', { demo: true }],
    ['b (right)', '/right', 'broken'],
    ['uno', '/left', { usb: {}, baudRate: 9600, dtr: false }],
  ]);
});

test.each(['sample/.vscode/settings.json', 'docs/profiles.md', 'README.md', 'media/walkthrough/profile.md'])(
  'the examples in %s are valid',
  (file) => {
    const examples = readFileSync(file, 'utf8')
      .split('"serialTty.profiles": ')
      .slice(1)
      .flatMap((text) => Object.values(parse(text)));
    expect(examples.length).toBeGreaterThan(0);
    for (const example of examples) expect(resolve(example).target.kind).toBeDefined();
  },
);
