import { once } from 'node:events';
import { rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { FarEnd } from '../../support/far-end';
import { sendFromThread } from '../../support/stall.mjs';

/** Lets the Windows side play the device on a pty that `link` leads to. Resolves to its address on loopback. */
export async function serveFarEnd(link) {
  let far;
  const actions = {
    unplug() {
      far?.close();
      rmSync(link, { force: true });
    },
    plug() {
      actions.unplug();
      far = FarEnd.create();
      far.stty('raw', '-echo');
      symlinkSync(far.path, link);
    },
    send: (body) => far.send(body),
    sendSteadily: (body) => sendFromThread(far.fd, JSON.parse(body)),
    receive: (body) => far.receive(Number(body)),
    flags: () => far.flags().join(' '),
  };
  const answer = async (request) => actions[request.url.slice(1)](await buffer(request));
  const server = createServer((request, response) => {
    answer(request).then(
      (result) => response.end(result),
      (error) => response.writeHead(500).end(error.message),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
