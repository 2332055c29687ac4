import xterm from '@xterm/headless';
import { Logging } from '../../src/features/log/logging';
import logFields from '../../src/features/log/fields';
import viewFields from '../../src/features/views/fields';
import { View } from '../../src/features/views/view';
import { endpointFor } from '../../src/profiles';
import { TtySession } from '../../src/session';
import { ADVICE } from '../../src/workbench/advice';
import { resolveProfile } from './profiles';
import { onReceived } from './traffic';
import { until } from './until.mjs';

export function memoryRegister() {
  const stamps = new Map();
  return {
    stampOf: (path) => stamps.get(path),
    record: (path, stamp) => Promise.resolve(void stamps.set(path, stamp)),
  };
}

/** Opens a profile as the workbench does, and reads nothing until `start` is called. */
export async function prepareSession(
  profile,
  { choose = (matches) => Promise.resolve(matches[0]), links = memoryRegister() } = {},
) {
  const resolved = resolveProfile(profile);
  const session = new TtySession(endpointFor(resolved.target, { choose, links }), resolved.settings, {
    advice: ADVICE,
  });
  const start = await session.prepare();
  const [view, recorder] = [new View(session), new Logging(session)];
  view.change(resolved.settingsOf(viewFields));
  await recorder.want(resolved.settingsOf(logFields));
  return { session, start, view, recorder };
}

/** A session with VS Code's own terminal emulator, without a window, as its screen. */
export async function startSession(
  profile,
  options: Parameters<typeof prepareSession>[1] & { isFrozen?: boolean } = {},
) {
  const { session, start, view, recorder } = await prepareSession(profile, options);
  const terminal = new xterm.Terminal({
    cols: 100,
    rows: 24,
    scrollback: 5000,
    allowProposedApi: true,
    logLevel: 'off',
  });
  const chunks: Uint8Array[] = [];
  let whileFrozen: string[] | undefined = options.isFrozen ? [] : undefined;
  terminal.onData((text) => session.pane.input(text));
  onReceived(session, (bytes) => chunks.push(bytes));
  session.resize(terminal.cols, terminal.rows);
  session.pane.open((text) => (whileFrozen ? whileFrozen.push(text) : terminal.write(text)));
  start();

  const screen = () => screenText(terminal);
  return {
    session,
    view,
    recorder,
    terminal,
    screen,
    received: () => Buffer.concat(chunks),
    type: (keys: string) => session.pane.input(keys),
    shows: (wanted: string | RegExp) =>
      until(
        () => `${String(wanted)} on the screen:\n${screen().slice(-2000)}`,
        () => (typeof wanted === 'string' ? screen().includes(wanted) : wanted.test(screen())),
      ),
    reaches: (state: string) => until(`the state ${state}`, () => session.state === state),
    /** Lets a frozen terminal have what was written to it. Returns how many characters that was. */
    thaw() {
      const text = whileFrozen?.join('') ?? '';
      whileFrozen = undefined;
      terminal.write(text);
      return text.length;
    },
    dispose: async () => {
      await session.close();
      session.pane.dispose();
      terminal.dispose();
    },
  };
}

/** With the scrollback, and wrapped rows joined. */
export function screenText({ buffer: { active } }: xterm.Terminal) {
  const rows = Array.from({ length: active.length }, (_, index) => active.getLine(index)!);
  return rows
    .map((row, index) => (index > 0 && !row.isWrapped ? '\n' : '') + row.translateToString(true))
    .join('')
    .trimEnd();
}
