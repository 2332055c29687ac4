import { onLines } from './sockets.mjs';

/** Speaks QMP, QEMU's machine protocol. Resolves to a function that runs one command. */
export async function connectMonitor(socket) {
  const pending = new Map();
  let nextId = 0;
  onLines(socket, (line) => {
    const message = JSON.parse(line);
    pending.get(message.id)?.(message);
    pending.delete(message.id);
  });

  async function execute(command, args = {}) {
    const id = nextId++;
    socket.write(`${JSON.stringify({ execute: command, arguments: args, id })}\n`);
    const reply = await new Promise((resolve) => pending.set(id, resolve));
    if (reply.error) throw new Error(`QEMU refused ${command}: ${reply.error.desc}`);
    return reply.return;
  }

  await execute('qmp_capabilities');
  return execute;
}
