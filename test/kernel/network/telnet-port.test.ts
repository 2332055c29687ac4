import { expect, test } from 'vitest';
import { state } from '../../support/fake-vscode';
import { openSession } from '../../support/session';
import { until } from '../../support/until.mjs';
import { openWindow } from '../workbench/window';
import { listen } from './servers';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const [WILL, WONT, DO, DONT] = ['\xff\xfb', '\xff\xfc', '\xff\xfd', '\xff\xfe'];
const BINARY_MODE = `${DO}\0${WILL}\0`;
const size = (bytes: string) => `\xff\xfa\x1f${bytes}\xff\xf0`;

/** Greets each client, and keeps all that the clients send. */
async function consoleServer(greeting: string) {
  let heard = '';
  const server = await listen((socket) => {
    socket.setEncoding('latin1').on('data', (text: string) => (heard += text));
    socket.write(latin1(greeting));
  });
  const hears = (wanted: string) =>
    until(
      () => `${JSON.stringify(wanted)} in ${JSON.stringify(heard)}`,
      () => heard.includes(wanted),
    );
  return { ...server, hears, take: () => [heard, (heard = '')][0], authority: `127.0.0.1:${server.port}` };
}

async function connectTo(greeting: string) {
  const server = await consoleServer(greeting);
  return { ...server, ...(await openSession({ device: `telnet://${server.authority}` })) };
}

test('shows only the data, lets the server echo, and sends a break', async () => {
  const { session, shows, screen, hears, authority } = await connectTo(`${BINARY_MODE}${WILL}\x01${DO}\x18login:`);
  await shows('login:');
  expect(screen()).toBe(`[Connected to telnet://${authority}.]\nlogin:`);
  await session.by('person').write(latin1('a\r\xff'));
  await session.by('person').sendBreak(1);
  await session.by('person').write(latin1('b'));
  await hears(`${DO}\x01${WONT}\x18a\r\xff\xff\xff\xf3b`);
  await expect(session.by('person').setLines({ dtr: true })).rejects.toThrow(/no modem lines. Use rfc2217:/);
});

test.each([
  ['declines', `${DONT}\0${WONT}\0`],
  ['ignores', ''],
])('with a server that %s binary mode, a bare CR travels with a NUL', async (_, answer) => {
  const { session, received, hears, client } = await connectTo(`${answer}a\r\0b\0\r`);
  await session.by('person').write(latin1('x\r\ny\r'));
  await hears('x\r\ny\r\0');
  (await client()).write('\0c');
  await until('the data', () => received().includes('c'));
  expect(String(received())).toBe('a\rb\0\rc');
});

test('sends the size at connecting, at a resize, and to the next connection', async () => {
  const { session, hears, take, client } = await connectTo(`${BINARY_MODE}${DO}\x1f`);
  await hears(size('\0\x64\0\x18'));
  session.resize(300, 255);
  await hears(size('\x01\x2c\0\xff\xff'));
  take();
  (await client()).destroy();
  await hears(size('\x01\x2c\0\xff\xff'));
});

test('sends no size to a server that has not accepted it', async () => {
  const { session, hears, take } = await connectTo(BINARY_MODE);
  session.resize(120, 40);
  await session.by('person').write(latin1('end'));
  await hears('end');
  expect(take()).not.toContain('\xff\xfa');
});

test.each([
  ['declines', `${WILL}\x01${DONT},`],
  ['ignores', `${WILL}\x01`],
])('rfc2217:// points here when the server %s port control', async (_, greeting) => {
  const { authority } = await consoleServer(greeting);
  await expect(openSession({ device: `rfc2217://${authority}?timeout=1` })).rejects.toThrow(`telnet://${authority}`);
});

test.each([
  [`${WILL}\x01`, 1],
  [`Welcome\r\n${DO}\x18`, 1],
  [`\x80\x01${WILL}\x01`, 0],
])('tcp:// passes %j on unchanged, and points here %i times', async (greeting, count) => {
  const { authority, client } = await consoleServer(greeting);
  const { shows, screen, received } = await openSession({ device: `tcp://${authority}` });
  await until('the greeting', () => received().length === greeting.length);
  (await client()).write(latin1(`${WILL}\x03 end`));
  await shows('end');
  expect(received().toString('latin1')).toBe(`${greeting}${WILL}\x03 end`);
  expect(screen().split(`use telnet://${authority}`)).toHaveLength(count + 1);
});

test('Open Port asks what a typed host and port speak', async () => {
  const { authority } = await consoleServer('');
  const window = openWindow();
  state.typed = authority;
  await window.command('openPort');
  await window.connected(authority);
  expect(state.panes[authority]).toContain(`Connected to tcp://${authority}`);
});
