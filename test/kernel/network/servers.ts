// Servers of the tests' own, on loopback, using none of the product's code.
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { until } from '../../support/until.mjs';

export async function listen(serve: (socket: Socket) => void = () => {}, { port = 0, host = '127.0.0.1' } = {}) {
  const clients: Socket[] = [];
  const server = createServer({ noDelay: true }, (socket) => {
    clients.push(socket.on('error', () => {}));
    serve(socket);
  });
  await once(server.listen(port, host), 'listening');
  const close = () => {
    for (const client of clients) client.destroy();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(close);
  const client = (index = 0): Promise<Socket> => until(`client ${index}`, () => clients[index]);
  return { port: (server.address() as AddressInfo).port, clients, client, close };
}

export async function freePort() {
  const { port, close } = await listen();
  await close();
  return port;
}

/** The server's side of a raw link. It reads only when asked. */
export function farSide(socket: Socket) {
  return {
    send: (data) => new Promise<void>((resolve) => socket.write(data, () => resolve())),
    async receive(count: number) {
      const chunks: Buffer[] = [];
      for (let left = count; left > 0; left -= chunks.at(-1)!.length)
        chunks.push(await until(`${left} more bytes`, () => socket.read(Math.min(left, socket.readableLength || 1))));
      return Buffer.concat(chunks);
    },
  };
}

export const comPort = (...body: number[]) => Buffer.from([255, 250, 44, ...body, 255, 240]);

/**
 * An RFC 2217 server at 9600 8N1, for values other than 255. It confirms what it is asked, unless `answer` returns
 * another value, or null for silence.
 */
export async function scriptedServer(
  answer: (command: number, value: number[]) => number[] | null | undefined = () => undefined,
) {
  const settings = { 1: [0, 0, 0x25, 0x80], 2: [8], 3: [1], 4: [1], 5: [1] };
  const seen = { data: '', requests: [] as number[][] };
  const server = await listen((socket) => {
    let unread = '';
    socket.write(Buffer.from([255, 253, 44]));
    socket.setEncoding('latin1').on('data', (text: string) => {
      unread += text;
      for (let piece; (piece = /^(?:([^\xff]+)|\xff[\xfb-\xfe].|\xff\xfa,(.*?)\xff\xf0)/s.exec(unread));) {
        unread = unread.slice(piece[0].length);
        seen.data += piece[1] ?? '';
        if (!piece[2]) continue;
        const [command = 0, ...value] = Buffer.from(piece[2], 'latin1');
        seen.requests.push([command, ...value]);
        const scripted = answer(command, value);
        if (scripted === null || command === 11) continue;
        const reply = scripted ?? (value.some(Boolean) ? value : (settings[command] ?? []));
        if (command < 5) settings[command] = reply;
        socket.write(comPort(command + 100, ...reply));
      }
    });
  });
  return { ...server, seen, device: `rfc2217://127.0.0.1:${server.port}` };
}
