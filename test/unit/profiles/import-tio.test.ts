import { expect, test } from 'vitest';
import { imported, lines } from './import-files';

const device = '/dev/ttyUSB0';
const section = (...settings: string[]) => imported(lines('[a]', `device = ${device}`, ...settings));

test('tio 2: sections inherit what stands above the first header', async () => {
  const text =
    'baudrate = 9600\nno-autoconnect = enable\n[old]\ntty = /dev/ttyUSB1\n[fast]\ntty = COM4\nbaudrate = 115200';
  expect(await imported(text)).toEqual({
    profiles: {
      old: { device: '/dev/ttyUSB1', baudRate: 9600, reconnect: false },
      fast: { device: 'COM4', reconnect: false },
    },
    leftOut: [],
  });
});

test('tio 3: sections inherit [default], and what it loses is listed once', async () => {
  const text = '[a]\ndevice = /dev/a\n[default]\nparity = odd\ncolor = 10\n[b]\ndevice = /dev/b\nparity = none';
  expect(await imported(text)).toEqual({
    profiles: { a: { device: '/dev/a', frame: '8O1' }, b: { device: '/dev/b' } },
    leftOut: ['color, line 5 in [default]: Profiles have no such setting.'],
  });
});

test.each([
  ['[default]\nmap = IGNCR,OCRNL', 'map = ODELBS', { port: 'igncr', lineEnding: 'lf', backspace: 'bs' }],
  ['[default]\nmap = OCRNL', 'map = ONLCRNL', { lineEnding: 'crlf' }],
  ['map = IGNCR', 'map = ODELBS', { backspace: 'bs' }],
  ['[default]\ntimestamp = true', 'timestamp-format = iso8601', { timestamps: 'iso' }],
  ['[default]\ntimestamp = true\ntimestamp-format = iso8601', '', { timestamps: 'iso' }],
  ['[default]\ntimestamp-format = iso8601', 'timestamp = true', { timestamps: 'clock' }],
])('the defaults %j meet %j as in tio', async (defaults, own, fields) => {
  expect(await imported(lines(defaults, '[a]', `device = ${device}`, own))).toEqual({
    profiles: { a: { device, ...fields } },
    leftOut: [],
  });
});

test('a format of times that we lack gives the time of day, and is listed', async () => {
  expect(await section('timestamp = true', 'timestamp-format = epoch')).toEqual({
    profiles: { a: { device, timestamps: 'clock' } },
    leftOut: [expect.stringContaining('time of day')],
  });
});

test('defaults alone make one profile, for any USB serial port', async () => {
  expect(await imported('[default]\nbaudrate = 300')).toEqual({
    profiles: { tio: { usb: {}, baudRate: 300 } },
    leftOut: [expect.stringContaining('any USB serial port')],
  });
});

test.each([
  ['baudrate = 115200\ndatabits = 8\nflow = none\nlocal-echo = false\noutput-delay = 0\noutput-mode = normal', {}],
  ['databits = 7\nparity = mark\nstopbits = 2', { frame: '7M2' }],
  ['flow = hard', { flow: 'rtscts' }],
  ['flow = soft', { flow: 'xonxoff' }],
  ['output-delay = 2\noutput-line-delay = 50', { charDelay: 2, lineDelay: 50 }],
  ['no-reconnect = true', { reconnect: false }],
  ['local-echo = on', { pane: 'echo' }],
  ['input-mode = line', { mode: 'line', lineEnding: 'cr' }],
  ['output-mode = hex16', { view: 'hex' }],
  ['hexadecimal = enable', { view: 'hex' }],
  ['timestamp = true', { timestamps: 'clock' }],
  ['timestamp-format = 24hour-delta\ntimestamp = true', { timestamps: 'delta' }],
  ['timestamp-format = iso8601\ntimestamp = false', {}],
  ['map = INLCRNL,ODELBS, OCRNL', { backspace: 'bs', lineEnding: 'lf' }],
  ['map = OCRNL,ONLCRNL,IGNCR', { lineEnding: 'crlf', port: 'igncr' }],
  ['log = true\nlog-file = /tmp/a.log\nlog-append = true', { log: '/tmp/a.log' }],
  ['map = ICRCRNL', { port: 'icrnl' }],
  ['map = ICRCRNL,ICRNL', { port: 'icrnl' }],
  ['map = IGNCR\nmap = ODELBS', { backspace: 'bs' }],
  [
    'timestamp = true\nlog = true\nlog-file = a.log',
    { timestamps: 'clock', log: { path: 'a.log', format: 'text', timestamps: 'clock' } },
  ],
  [
    'timestamp = true\ntimestamp-format = iso8601\nlog = true\nlog-file = a.log',
    { timestamps: 'iso', log: { path: 'a.log', format: 'text' } },
  ],
  ['log = true\nlog-directory = /tmp/', { log: '/tmp/${name}-${date}-${time}.log' }],
  ['log = true\nlog-file = a.log\nlog-strip = true', { log: { path: 'a.log', format: 'text', timestamps: 'none' } }],
])('%j', async (settings, fields) => {
  expect(await section(settings)).toEqual({ profiles: { a: { device, ...fields } }, leftOut: [] });
});

test.each([
  ['script = write("hunter2")', 'It runs code'],
  ['script-file = login.lua', 'It runs code'],
  ['exec = touch hunter2', 'It runs code'],
  ['socket = inet:4444', 'no such setting'],
  ['log-file = a.log', 'while log is off'],
  ['input-mode = hex', 'typing hex'],
  ['timestamp-format = iso8601', 'current tio shows no times'],
  ['map = ONULBRK', 'ONULBRK'],
  ['baudrate = 0', 'not a speed'],
  ['databits = 9', 'from 5 to 8'],
  ['parity = evn', 'Did you mean "even"?'],
  ['output-delay = 99999999', 'from 0 to 60000'],
])('%j is left out, with its place and the reason', async (setting, reason) => {
  const { profiles, leftOut } = await section(setting);
  expect(profiles).toEqual({ a: { device } });
  expect(leftOut).toEqual([expect.stringContaining(reason)]);
  expect(leftOut[0]).toContain(`${setting.split(' ')[0]}, line 3 in [a]: `);
  expect(leftOut[0]).not.toContain('hunter2');
});

test.each([
  ['$(ls /dev/ttyUSB*)', 'It runs code'],
  ['/dev/${env:SECRET}', 'variable'],
  ['bCC2', 'topology'],
])('the device %s is not carried', async (value, reason) => {
  expect(await imported(`[a]\nbaudrate = 300\ndevice = ${value}`)).toEqual({
    profiles: { a: { usb: {}, baudRate: 300 } },
    leftOut: [expect.stringContaining(reason), expect.stringContaining('any USB serial port')],
  });
});

test('a log path cannot hold a variable of ours', async () => {
  const { profiles, leftOut } = await section('log = true', 'log-file = ${userHome}/.profile');
  expect(profiles.a).toEqual({ device, log: '${name}-${date}-${time}.log' });
  expect(leftOut).toEqual([expect.stringContaining('log-file, line 4')]);
});

test.each(['%s', '%m1'])('%s in a device becomes a glob', async (placeholder) => {
  expect(await imported(`[usb]\npattern = ^usb([0-9]*)\ndevice = /dev/ttyUSB${placeholder}`)).toEqual({
    profiles: { usb: { device: '/dev/ttyUSB*' } },
    leftOut: [expect.stringContaining('pattern, line 2')],
  });
});

test('an include and a stray line are listed', async () => {
  const { profiles, leftOut } = await section('oh dear', '[include more.conf]');
  expect(profiles).toEqual({ a: { device } });
  expect(leftOut).toEqual([expect.stringContaining('Line 3'), expect.stringContaining('[include more.conf]')]);
});
