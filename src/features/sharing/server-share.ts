import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { errorCode, errorMessage, PortError } from '../../ports';
import { escapeData, NO_OPERATION } from '../../ports/network/telnet';
import { hostAndPort, textOf, type ServerAddress } from './address';
import { Client, type ClientHost } from './client';
import { ComPortServer } from './com-port-server';
import type { Share } from './share';
import { WebGuard } from './web-guard';

const MOST_CLIENTS = 8;
/** `echo AT | nc` ends its side at once, and still wants the answer. */
const LINGER_MS = 2000;
const KEEP_ALIVE_MS = 10_000;

const CAUSES: Partial<Record<string, string>> = {
  EADDRINUSE: 'another program or session listens there. Choose another port.',
  EADDRNOTAVAIL: 'this machine has no such address.',
  EACCES: 'permission denied. Choose a port above 1023.',
  ENOTFOUND: 'that name is not known.',
};

export async function shareAsServer(address: ServerAddress, host: ClientHost): Promise<Share> {
  const sockets = new Map<Socket, Client>();
  const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
  const server = createServer(options, (socket) => {
    socket.on('error', () => undefined);
    // One that has ended its side has most likely gone.
    if (sockets.size >= MOST_CLIENTS)
      [...sockets].find(([other, { isIdle }]) => other.readableEnded && isIdle)?.[1].drop();
    if (sockets.size >= MOST_CLIENTS) {
      host.note(`A client was turned away: a share takes ${MOST_CLIENTS}.`);
      return void socket.destroy();
    }
    const client = serve(socket, address, host);
    sockets.set(socket, client);
    client.gone.addEventListener('abort', () => sockets.delete(socket));
  });
  await once(server.listen(address.port, address.host), 'listening').catch((error: unknown) => {
    const code = errorCode(error);
    throw new PortError(
      `Cannot share at ${textOf(address)}: ${CAUSES[code ?? ''] ?? errorMessage(error)}`,
      code === 'EADDRINUSE' ? 'EBUSY' : code,
    );
  });
  server.on('error', (error) => host.note(`A client could not connect: ${error.message}.`));
  return {
    address: { ...address, port: (server.address() as AddressInfo).port },
    async close() {
      server.close();
      const loans = [...sockets.values()].map((client) => {
        client.drop();
        return client.loan?.ending;
      });
      for (const ending of loans) await ending;
    },
  };
}

function serve(socket: Socket, { kind }: ServerAddress, host: ClientHost): Client {
  const name = `Client ${hostAndPort(socket.remoteAddress ?? '', socket.remotePort ?? 0)}`;
  const peer = {
    name,
    write: (bytes: Uint8Array) => {
      if (socket.writableNeedDrain) return 0;
      socket.write(bytes);
      return bytes.length;
    },
    setReading: (reading: boolean) => (reading ? socket.resume() : socket.pause()),
    hangUp: () => socket.destroy(),
    // The system answers for a program that has gone, with a reset.
    probe: () => {
      if (kind === 'rfc2217') client.tell(NO_OPERATION);
      return false;
    },
  };
  const client: Client = new Client(host, peer, kind === 'rfc2217' ? escapeData : undefined);
  const comPort = kind === 'rfc2217' ? new ComPortServer(client, host.session, name) : undefined;
  const guard = new WebGuard(
    (bytes) => (comPort ? comPort.receive(bytes) : client.send(bytes)),
    () => client.drop(`${name} was dropped: it began as HTTP or TLS, as a web page would.`),
  );
  let linger: NodeJS.Timeout | undefined;
  client.gone.addEventListener('abort', () => {
    clearTimeout(linger);
    socket.destroy();
  });
  socket
    .on('data', (bytes) => guard.add(bytes))
    .on('drain', () => client.outbox.flush())
    .on('end', () => {
      guard.release();
      if (comPort) client.leave();
      else client.inTurn(() => (linger = setTimeout(() => client.leave(), LINGER_MS)));
    })
    .on('close', () => {
      guard.release();
      client.leave();
    });
  return client;
}
