import xterm from '@xterm/headless';
import type { Host } from '../../src/engine';
import type { OpenOptions } from '../../src/engine/engine';
import views from '../../src/features/views/feature';
import { headlessEngine } from './headless-host';
import { onReceived } from './traffic';
import { until } from './until.mjs';

export function memoryRegister() {
  const stamps = new Map();
  return {
    stampOf: (path) => stamps.get(path),
    record: (path, stamp) => Promise.resolve(void stamps.set(path, stamp)),
  };
}

/** Opens a profile with all its features, and reads nothing until `start` is called. */
export async function prepareSession(
  profile,
  { endpoint, ...host }: Partial<Host> & Pick<OpenOptions, 'endpoint'> = {},
) {
  const { engine, messages } = headlessEngine(host);
  const { assembly, start } = await engine.prepare('person', await engine.resolve(profile), { endpoint });
  return { assembly, session: assembly.session, start, view: assembly.partOf(views).view, messages };
}

/** A session with VS Code's own terminal emulator, without a window, as its screen. */
export async function startSession(
  profile,
  options: Parameters<typeof prepareSession>[1] & { isFrozen?: boolean } = {},
) {
  const { assembly, session, start, view, messages } = await prepareSession(profile, options);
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
    assembly,
    messages,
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
      await assembly.remove();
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
