import { mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { FarEnd } from './far-end';
import { startSession } from './headless-session';
import { until } from './until.mjs';
import { wiredSession } from './wired-pty';

// The same parts, each cleaned up when its test ends.

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'serial-tty-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function createFarEnd() {
  const far = FarEnd.create();
  onTestFinished(() => far.close());
  return far;
}

export async function openSession(...args: Parameters<typeof startSession>) {
  const opened = await startSession(...args);
  onTestFinished(opened.dispose);
  return opened;
}

/** A session on a pty of the test's own. */
export async function connect(profile = {}, options?: Parameters<typeof startSession>[1]) {
  const far = createFarEnd();
  return { far, ...(await openSession({ device: far.path, ...profile }, options)) };
}

export const endBy = (session, ending: string): Promise<void> =>
  ending === 'close' ? session.close() : session.by('person').release();

/** A path that devices come and go behind, as udev's links do. */
export function socket(name = 'board', folder = scratchFolder()) {
  const path = join(folder, name);
  return {
    path,
    plug(far = createFarEnd()) {
      symlinkSync(far.path, `${path}.new`);
      renameSync(`${path}.new`, path);
      return far;
    },
    unplug(far) {
      rmSync(path);
      far.close();
    },
  };
}

/** A session on a pty that has been given modem lines. */
export async function connectWired(profile = {}) {
  const board = socket();
  const far = board.plug();
  const wired = await wiredSession({ device: board.path, ...profile });
  onTestFinished(() => wired.session.close());
  return { ...wired, far, board };
}

/** Sends each piece as a read of its own. */
export async function sendInPieces({ far, session }, pieces) {
  for (const piece of pieces) {
    const expected = session.counts.received + Buffer.from(piece).length;
    await far.send(Buffer.from(piece));
    await until('the read', () => session.counts.received >= expected);
  }
}

/** The screen below the first notice, once these pieces have arrived. */
export async function shownFor(pieces, profile = {}) {
  const opened = await connect(profile);
  await sendInPieces(opened, pieces);
  opened.session.pane.notice('end');
  await opened.shows('[end]');
  return opened.screen().split('\n').slice(1, -1).join('\n');
}
