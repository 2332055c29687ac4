import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { factsFromName } from '../../../src/ports/darwin/device-node';
import { selectPoller } from '../../../src/ports/darwin/poller';
import { darwin } from '../../../src/ports/darwin/system';
import { Descriptor } from '../../../src/ports/posix/descriptor';
import { PosixPort, surveyTerminal } from '../../../src/ports/posix/posix-port';
import { Channel } from '../../../src/ports/reader/channel';
import { Connection } from '../../../src/session/line/connection';
import { SessionRecord } from '../../../src/record/record';
import { Controls } from '../../../src/session/controls';
import { UNPACED } from '../../../src/session/line/pacing';
import { Waits } from '../../../src/base/waits';
import { parseStty } from '../../../src/termios';
import { scratchFolder } from '../../support/session';
import { fakeLibc, masterOf, SerialTty, Tty } from './darwin-kernel';
import { readOnThisThread } from './reader-in-process';

/** Descriptors are real, on an ordinary file. Every call on them goes to the fake kernel. */
function installKernel(deviceAt) {
  const libc = fakeLibc();
  const thread = readOnThisThread(selectPoller(libc, 0));
  const file = join(scratchFolder(), 'node');
  writeFileSync(file, '');
  const open = Descriptor.open.bind(Descriptor);
  const spy = vi.spyOn(Descriptor, 'open').mockImplementation(async (path) => {
    const descriptor = Object.assign(await open(file), { libc });
    libc.devices.set(descriptor.fd, deviceAt(path, file));
    return descriptor;
  });
  onTestFinished(() => spy.mockRestore());
  return thread;
}

function connect(port, thread, attributes = {}) {
  const connection = new Connection(port, {
    waits: new Waits(),
    wanted: { attributes, lines: {} },
    pacing: () => UNPACED,
    sent: vi.fn(),
    changed: vi.fn(),
    record: new SessionRecord(),
  });
  const heard = { text: '', ended: vi.fn() };
  port.start({
    data: (bytes) => (heard.text += Buffer.from(bytes).toString()),
    gap: vi.fn(),
    writable: vi.fn(),
    disturbed: vi.fn(),
    ended: heard.ended,
  });
  onTestFinished(() => port.close());
  return {
    port,
    connection,
    heard,
    control: new Controls(
      'person',
      { require: vi.fn(), interruptionOf: vi.fn() } as never,
      { require: () => connection } as never,
      {} as never,
    ),
    stty: (words, options?) => connection.setAttributes(parseStty(words), options),
    /** Lets the port notice what the test did to the tty. */
    async settle() {
      // The second finds what follows the last byte.
      thread.turn();
      thread.turn();
      await port.catchUp();
    },
  };
}

export async function openSerial(address = '/dev/cu.usbserial-1', tty = new SerialTty(), attributes = {}) {
  const thread = installKernel(() => tty);
  const descriptor = await Descriptor.open(address);
  const channel = await Channel.open();
  const terminal = await surveyTerminal({
    system: darwin,
    descriptor,
    channel,
    address,
    facts: factsFromName(address),
  });
  return { tty, ...connect(new PosixPort(terminal), thread, attributes) };
}

export async function openMaster(openPort) {
  const tty = new Tty();
  const thread = installKernel((path, slavePath) => (path === '/dev/ptmx' ? masterOf(tty, slavePath) : tty));
  return { tty, ...connect(await openPort(), thread) };
}
