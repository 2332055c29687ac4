import { readFileSync } from 'node:fs';
import { sendSteadily } from '../../support/stall.mjs';
import { until } from '../../support/until.mjs';
import { onLines } from './sockets.mjs';

const FLOOD = Buffer.alloc(4096, 'flood ');

/** What a person at the bench would do for the guest: be the far end of each wire, plug, unplug and watch the chips. */
export class Bench {
  #wires = new Map();
  #plugged = 0;

  constructor({ monitor, sockets, traceFile }) {
    this.monitor = monitor;
    this.sockets = sockets;
    this.traceFile = traceFile;
  }

  attach(id, socket) {
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk));
    this.#wires.set(id, { socket, chunks });
  }

  /** Answers the guest's requests, each a line of JSON that names one of the operations. */
  serve(socket) {
    const answer = async ({ operation, args }) => ({ result: await this.operations[operation](...args) });
    onLines(socket, (line) => {
      void answer(JSON.parse(line))
        .catch((error) => ({ error: String(error) }))
        .then((reply) => socket.write(`${JSON.stringify(reply)}\n`));
    });
  }

  operations = {
    send: (id, text) => void this.#wires.get(id).socket.write(text, 'latin1'),
    take: (id) => Buffer.concat(this.#wires.get(id).chunks.splice(0)).toString('latin1'),
    sendBreak: (id) => this.monitor('chardev-send-break', { id }),

    sendSteadily: (id, plan) => void sendSteadily((bytes) => this.#wires.get(id).socket.write(bytes), plan),

    /** Sends as fast as the wire takes it, until it is unplugged. */
    flood: (id) => {
      const { socket } = this.#wires.get(id);
      const fill = () => {
        while (socket.writable && socket.write(FLOOD));
      };
      socket.on('drain', fill);
      fill();
    },

    plugFtdi: async (serial) => {
      const id = `ftdi${this.#plugged++}`;
      const { path, connected } = await this.sockets.listen(id);
      const backend = { type: 'socket', data: { addr: { type: 'unix', data: { path } }, server: false } };
      await this.monitor('chardev-add', { id, backend });
      this.attach(id, await connected);
      await this.monitor('device_add', { driver: 'usb-serial', id, chardev: id, serial, bus: 'xhci.0' });
      return id;
    },

    /** QEMU crashes if a device is deleted while its socket has input, so the socket goes first. */
    unplugFtdi: async (id) => {
      this.#wires.get(id).socket.destroy();
      await until(`QEMU to notice that ${id} is cut off`, async () => {
        const chardevs = await this.monitor('query-chardev');
        return chardevs.find(({ label }) => label === id).filename.startsWith('disconnected');
      });
      await this.monitor('device_del', { id });
    },

    /** The whole lines of QEMU's trace, from an offset on, that match a pattern. */
    readTrace: (offset, pattern) => {
      const trace = readFileSync(this.traceFile);
      const end = trace.lastIndexOf('\n') + 1;
      const wanted = new RegExp(pattern);
      const lines = trace.toString('latin1', offset ?? end, end).split('\n');
      return { end, lines: lines.filter((line) => wanted.test(line)) };
    },
  };
}
