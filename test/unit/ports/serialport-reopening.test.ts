import { expect, onTestFinished, test } from 'vitest';
import { openWindowsSerialport } from '../../../src/ports/serialport/open';
import { TtySession } from '../../../src/session';
import { resolveProfile } from '../../support/profiles';
import { onReceived } from '../../support/traffic';
import { until } from '../../support/until.mjs';

/** Stands in for serialport's Windows binding. Input waits in the driver until it is read, and a close drops it. */
class Board {
  dtrDrops = 0;
  isHolding = false;
  held: { resolve; reject } | undefined;
  private input = '';
  private arrived: (() => void) | undefined;

  say(text: string) {
    this.input += text;
    this.arrived?.();
  }

  open = (options) => {
    const binding = {
      isOpen: true,
      read: async (buffer: Buffer) => {
        while (binding.isOpen && !this.input) await new Promise<void>((resolve) => (this.arrived = resolve));
        if (!binding.isOpen) throw new Error('Operation aborted');
        const bytesRead = buffer.write(this.input);
        this.input = '';
        return { bytesRead };
      },
      write: async () => this.isHolding && new Promise((resolve, reject) => (this.held = { resolve, reject })),
      set: () => Promise.resolve(),
      get: () => Promise.resolve({ cts: true, dsr: false, dcd: false }),
      flush: () => Promise.resolve(this.held?.reject(new Error('Operation aborted'))),
      getBaudRate: () => Promise.resolve(options),
      close: () => {
        [binding.isOpen, this.input] = [false, ''];
        this.dtrDrops++;
        return Promise.resolve(this.arrived?.());
      },
    };
    return Promise.resolve(binding);
  };
}

async function connect(profile = {}) {
  const board = new Board();
  let port;
  const open = async (opening) => (port = await openWindowsSerialport(board as never, 'COM3', opening));
  const session = new TtySession(
    { kind: 'device', label: 'COM3', open },
    resolveProfile({ device: 'COM3', ...profile }).settings,
  );
  onTestFinished(async () => (board.held?.resolve(), await session.close(), session.pane.dispose()));
  const heard = { text: '' };
  onReceived(session, (bytes) => (heard.text += String(Buffer.from(bytes))));
  session.pane.open(() => {});
  (await session.prepare())();
  board.say('>');
  await until('the prompt', () => heard.text === '>');
  return { board, session, heard, port };
}

test('input is read while a change of frame waits for the output', async () => {
  const { board, session, heard, port } = await connect({ baudRate: 9600 });
  board.isHolding = true;
  await session.by('person').write(Buffer.alloc(4096));
  const changing = session.by('person').setAttributes('port', { cstopb: true });
  await until('the wait', () => port.reopening);
  board.say('one ');
  await until('the first answer', () => heard.text.includes('one'));
  board.say('two ');
  board.held!.resolve();
  await changing;
  board.say('end');
  await until('the end', () => heard.text.endsWith('end'));
  expect(heard.text).toBe('>one two end');
});

test('a release does not wait for a change of frame that waits for held output', async () => {
  const { board, session, port } = await connect({ baudRate: 300, flow: 'rtscts' });
  board.isHolding = true;
  await session.by('person').write(Buffer.alloc(4096));
  session
    .by('person')
    .setAttributes('port', { crtscts: false })
    .catch(() => {});
  await until('the wait', () => port.reopening);
  await session.by('person').release();
  expect(session.state).toBe('released');
});

test('a transfer on a port with XON/XOFF does not close the port, which resets the board', async () => {
  const { board, session } = await connect({ flow: 'xonxoff' });
  await expect(session.by('person').withLease('Send a file', () => Promise.resolve())).rejects.toThrow('XON/XOFF off');
  expect(board.dtrDrops).toBe(0);
});
