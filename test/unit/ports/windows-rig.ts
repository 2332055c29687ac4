import { onTestFinished } from 'vitest';
import { journal } from '../../../src/ports';
import { openComPort } from '../../../src/ports/windows/open-com-port';
import { overlappedPoller } from '../../../src/ports/windows/poller';
import { TtySession } from '../../../src/session';
import { parseStty } from '../../../src/termios';
import { resolveProfile } from '../../support/profiles';
import { onReceived } from '../../support/traffic';
import { readOnThisThread } from './reader-in-process';
import { FakeDriver } from './windows-driver';

export async function connect(profile = {}, driver = new FakeDriver()) {
  const thread = readOnThisThread(overlappedPoller(driver, 0));
  thread.keepTurning();
  const { settings } = resolveProfile({ device: 'COM10', ...profile });
  const session = new TtySession(
    { kind: 'device', label: 'COM10', open: (opening) => openComPort(driver, 'COM10', opening) },
    settings,
  );
  onTestFinished(async () => (await session.close(), session.pane.dispose()));
  const seen = { screen: '', data: '', journal: [] as string[] };
  onTestFinished(journal.listen(({ text }) => seen.journal.push(text)));
  session.pane.open((text) => (seen.screen += text));
  onReceived(session, (bytes) => (seen.data += Buffer.from(bytes).toString()));
  (await session.prepare())();
  const set = (words, options?) => session.by('person').setAttributes('port', parseStty(words), options);
  return { driver, session, seen, set };
}

/** Without a session, and with nothing reading. */
export function openBare(driver: FakeDriver, opening = {}) {
  readOnThisThread(overlappedPoller(driver, 0));
  return openComPort(driver, 'COM10', opening);
}
