import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openPtyMaster } from '../support/far-end';
import { onReceived } from '../support/traffic';
import { prepareSession } from '../support/headless-session';

export const scratch = mkdtempSync(join(tmpdir(), 'serial-tty-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const LINE = `${'0123456789'.repeat(8).slice(0, 79)}\n`;

/** As ESP-IDF prints them. */
const COLOURED = [
  '\x1b[0;32mI (104312) wifi: connected to the access point, channel 6, rssi -58\x1b[0m',
  '\x1b[0;32mI (104320) app: free heap 182344\x1b[0m',
  '\x1b[0;33mW (104371) i2c: no answer from 0x68, trying again in 20 ms\x1b[0m',
  '\x1b[0;31mE (104402) mqtt: publishing to sensors/room-4/temperature failed\x1b[0m',
].join('\r\n');
export const TEXTS = { 'plain lines': LINE, 'coloured logs': `${COLOURED}\r\n` };

export function linesFile(bytes: number, text = LINE) {
  const path = join(scratch, `lines-${bytes}-${text.length}`);
  if (!existsSync(path)) writeFileSync(path, Buffer.alloc(bytes, text));
  return path;
}

/** Its master blocks, for `cat` and `head` to use as they would a pipe. */
export const blockingPty = () => openPtyMaster(constants.O_RDWR | constants.O_NOCTTY);

export function start(command: string[], stdio) {
  const child = spawn(command[0]!, command.slice(1), { stdio });
  const exited = once(child, 'exit');
  return { exited, stop: () => (child.kill('SIGKILL'), exited) };
}

/** A session in the default pane mode, whose sink keeps up with anything: nothing is skipped. */
export async function sessionOnPty(profile, sink: (text: string) => void = () => {}) {
  const { master, path } = blockingPty();
  const { session, start: begin } = await prepareSession({ device: path, ...profile });
  session.pane.open((text) => {
    sink(text);
    if (text.endsWith('\x1b[5n')) queueMicrotask(() => session.pane.input('\x1b[0n'));
  });
  begin();
  return {
    session,
    master,
    receives: (count) =>
      new Promise<void>((resolve) => {
        const subscription = onReceived(
          session,
          () => session.counts.received >= count && (subscription.dispose(), resolve()),
        );
      }),
    async close() {
      await session.close();
      session.pane.dispose();
      closeSync(master);
    },
  };
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
