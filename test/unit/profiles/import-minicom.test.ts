import { expect, test } from 'vitest';
import { imported, lines } from './import-files';

const BARE = { device: '/dev/ttyUSB0', backspace: 'bs' };
const minirc = (...settings: string[]) =>
  imported(lines('pu port /dev/ttyUSB0', 'pu rtscts No', ...settings), '.minirc.a');

test.each([
  ['.minirc.router', 'router'],
  ['minirc.dfl', 'minicom'],
  ['saved.txt', 'saved.txt'],
])('%s gives the profile %s', async (file, name) => {
  expect((await imported('pu port /dev/ttyUSB0', file)).profiles).toEqual({ [name]: BARE });
});

test.each([
  ['pu baudrate 9600\npr bits 7\nparity E\npu stopbits 2', { baudRate: 9600, frame: '7E2' }],
  ['pu rtscts Yes', { flow: 'rtscts' }],
  ['pu xonxoff Yes', { flow: 'xonxoff' }],
  ['pu rtscts Yes\npu xonxoff Yes', { flow: 'rtscts', port: 'ixon ixoff' }],
  ['pu backspace DEL', { backspace: undefined }],
  ['pu localecho Yes\npu displayhex Yes', { pane: 'echo', view: 'hex' }],
  ['pu addlinefeed Yes\npu addcarreturn Yes', { port: 'icrnl' }],
  ['pu msg_ch_delay 1\npu msg_nl_delay 20', { charDelay: 1, lineDelay: 20 }],
  ['pu port tcp:127.0.0.1:4000', { device: 'tcp://127.0.0.1:4000' }],
  ['pu minit\npu scriptprog   ', {}],
])('%j', async (settings, fields) => {
  expect(await minirc(settings)).toEqual({ profiles: { a: { ...BARE, ...fields } }, leftOut: [] });
});

test.each([
  ['pprog1 /usr/bin/sz -b', 'It runs code'],
  ['scriptprog /bin/sh', 'It runs code'],
  ['kermit kermit -l %l', 'It runs code'],
  ['callout ./switch', 'It runs code'],
  ['minit ~^M~ATZ^M~', 'modem commands'],
  ['mfcolor GREEN', 'no such setting'],
  ['bits 12', 'from 5 to 8'],
  ['port /dev/ttyUSB0, /dev/ttyUSB1', 'only the first'],
])('%j is left out, with its place and the reason', async (setting, reason) => {
  const { profiles, leftOut } = await minirc(`pu ${setting}`);
  expect(profiles).toEqual({ a: BARE });
  expect(leftOut).toEqual([expect.stringContaining(reason)]);
  expect(leftOut[0]).toContain(`${setting.split(' ')[0]}, line 3: `);
});

test('a Unix socket is no device', async () => {
  expect(await minirc('pu port unix#/tmp/qemu')).toEqual({
    profiles: { a: { usb: {}, backspace: 'bs' } },
    leftOut: [expect.stringContaining('Unix socket'), expect.stringContaining('any USB serial port')],
  });
});

test('a file silent on rtscts is pointed out, since versions of minicom disagree', async () => {
  expect((await imported('pu port /dev/ttyUSB0')).leftOut).toEqual([expect.stringMatching(/^rtscts.*2\.8/)]);
});
