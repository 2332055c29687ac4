import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openPtyMaster } from '../support/far-end';
import { onReceived } from '../support/traffic';
import { prepareSession } from '../support/headless-session';

export const scratch = mkdtempSync(join(tmpdir(), 'serial-tty-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const LINE = `${'0123456789'.repeat(8).slice(0, 79)}\n`;

/** A file of 80-byte lines. */
export function linesFile(bytes: number) {
  const path = join(scratch, `lines-${bytes}`);
  writeFileSync(path, Buffer.alloc(bytes, LINE));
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
