import { execFileSync } from 'node:child_process';
import { openSync, writeSync } from 'node:fs';
import { prepareSession } from '../support/headless-session';

const STATUS_REQUEST = '\x1b[5n';
const NOTICE = '\x1b[0;36m[';

/** A session whose pane is this process's own terminal, as a peer's is. It is raw, as the peers are. */
export async function relay(device: string) {
  const { session, start } = await prepareSession({ device, mode: 'raw' });
  // Opened anew, since Node makes its own input non-blocking.
  const screen = openSync('/proc/self/fd/1', 'w');
  // The sender here can wait, so a pause in reading loses nothing. Its notice would only spoil the comparison.
  session.pane.output.notice = () => {};
  session.pane.open((text) => {
    const asks = text.endsWith(STATUS_REQUEST);
    if (text.startsWith(NOTICE)) throw new Error(`The pane did not show everything: ${text}`);
    writeSync(screen, asks ? text.slice(0, -STATUS_REQUEST.length) : text, null, 'latin1');
    if (asks) queueMicrotask(() => session.pane.input('\x1b[0n'));
  });
  process.stdin.setEncoding('utf8').on('data', (keys: string) => session.pane.input(keys));
  start();
  execFileSync('stty', ['raw', '-echo'], { stdio: ['inherit'] });
}
