import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Unix sockets in a private folder, each for one connection from QEMU. */
export class Sockets {
  #servers = [];

  constructor(folder) {
    this.folder = folder;
  }

  async listen(name) {
    const path = join(this.folder, name);
    const server = createServer().listen(path);
    this.#servers.push(server);
    await once(server, 'listening');
    // A reset only means that QEMU has gone, which its exit reports.
    const connected = once(server, 'connection').then(([socket]) => socket.on('error', () => undefined));
    return { path, connected };
  }

  close() {
    for (const server of this.#servers) server.close();
  }
}

export function onLines(stream, listener) {
  createInterface({ input: stream })
    .on('line', listener)
    .on('error', () => undefined);
}
