import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { TOOLS } from '../../../../src/features/agents/tools';
import macros from '../../../../src/features/macros/feature';
import { sendFiles } from '../../../../src/features/transfer/transfer';
import { memoryStore } from '../../../support/headless-host';
import { resolveProfile } from '../../../support/profiles';
import { until } from '../../../support/until.mjs';
import { wiredEndpoint } from '../../../support/wired-pty';
import { speed } from '../../features/sharing/rig';
import { Board } from './board';
import { Ledger } from './ledger';
import { dialShare, openWindow, pingsIn } from './window';

const HOLDERS = ['the user', 'Upload', 'Debug'];
/** These are all the reasons for which a request may fail here. */
const REASONS =
  /cancelled|aborted|under way|released|is closed|was closed|closed before|waiting for its device|is waiting|\bLost |unplugged|overtaken|has the (line|port)|did not come|running already|in time|failed 3 times|No session is called/i;
/** The manual's rules for agents, stated apart from the product's table. */
const FORBIDDEN_UNDER = {
  send: ['queued transfer', 'transfer', 'client', 'task', 'user'],
  set_attributes: ['queued transfer', 'transfer', 'client', 'task', 'user'],
  release: ['file', 'reset', 'queued transfer', 'transfer', 'client'],
  resume: ['task'],
};

function profilesFor(board: Board, neighbour: Board) {
  const common = ({ path }: Board) => ({
    device: path,
    autoOpen: true,
    triggers: [{ pattern: '^ping', macro: 'pong' }],
    macros: {
      pong: 'r',
      poll: { text: 'p', repeat: 10 },
      ask: { steps: [{ send: 'q' }, { expect: 'ping', timeout: 20 }] },
    },
  });
  const [log, share] = [`${board.path}.log`, 'rfc2217://127.0.0.1:0'];
  return {
    board: { ...common(board), dtr: true, port: 'icrnl', releaseDuring: ['Upload', 'Debug'], log, share },
    neighbour: {
      ...common(neighbour),
      baudRate: 38400,
      releaseDuring: 'Another upload',
      log: { path: `${neighbour.path}.log`, format: 'text' },
      share: 'tcp://127.0.0.1:0',
    },
  };
}

/** Every action is aimed at the session "board". Its neighbour only talks, and must notice none of them. */
export async function startRun(folder: string) {
  const [board, neighbour] = [new Board(join(folder, 'board')), new Board(join(folder, 'neighbour'))];
  for (const { path } of [board, neighbour]) rmSync(`${path}.log`, { force: true });
  const ledger = new Ledger();
  const user = profilesFor(board, neighbour);
  const host = { workspaceState: memoryStore(), writtenProfiles: () => ({ user, workspace: {}, folders: {} }) };
  const { endpoint, wire } = wiredEndpoint(board.path);
  const holders = new Set<number>();
  const violations: string[] = [];
  const pane = { text: '' };
  const seen = { forbidden: 0, loans: 0, reflexes: 0, reloads: 0 };
  let [cancel, files, isClosing] = [new AbortController(), 0, false];

  function watchBoard({ session }) {
    let wasExclusive = false;
    session.pane.open((text) => (pane.text += text));
    session.onDidChange(() => {
      if (session.isExclusive && !wasExclusive) board.askForFile();
      wasExclusive = session.isExclusive;
    });
    session.onDidChangeState((state) => state === 'connected' && holders.size > 0 && violations.push('taken back'));
    session.record.onEntry(({ sender, port }) => {
      const owner = session.owner?.kind;
      seen.reflexes += Number(sender === 'reflex');
      seen.loans += Number(owner === 'client' && port?.startsWith('19200') === true);
      if (['reflex', 'agent'].includes(sender) && owner === 'client') violations.push(`${sender} sent under a client`);
      if (sender && sender !== 'person' && session.isExclusive) violations.push(`a ${sender} sent in a transfer`);
    });
  }

  let window = await openWindow(host, endpoint, watchBoard);
  const windows = [window];
  let { session } = window.board.assembly;
  let flasher: Awaited<ReturnType<typeof dialShare>>;
  let watcher = await dialShare(window.neighbour.assembly);
  const person = () => session.by('person');
  const boardMacros = () => window.board.assembly.partOf(macros).macros;
  const fileOf = (bytes) => {
    const path = join(folder, `file${files++}`);
    writeFileSync(path, bytes);
    return path;
  };
  ledger.set('open', { ospeed: 115200, cstopb: false, icrnl: true, dtr: true }, Promise.resolve());
  await until('the first connection', () => ledger.unsettled.length === 0);

  /** The owner can change between the plan, of which the user is asked, and the run. */
  async function agent({ tool }) {
    const input = { session: 'board', ...(tool === 'set_attributes' && { words: '4800' }) };
    const ask = (more = {}) => window.toolbox.plan(TOOLS[`serial_tty_${tool}`]!, { ...input, ...more });
    const owner = session.owner?.kind;
    const planning = ask(tool === 'send' ? { text: 'a', timeout: 0 } : {});
    ledger.track(`plan ${tool}`, planning);
    const plan = await planning.catch(() => undefined);
    const isForbidden = FORBIDDEN_UNDER[tool]?.includes(session.owner?.kind) ?? false;
    seen.forbidden += Number(isForbidden);
    if (plan && isForbidden && owner === session.owner?.kind) violations.push(`an agent may ${tool} under ${owner}`);
    if (!plan) return;
    if (tool === 'release' && !isForbidden) holders.add(0);
    if (tool === 'resume' && plan.consent && !isForbidden) holders.delete(0);
    const running = plan.run(cancel.signal);
    if (tool === 'set_attributes') ledger.set('agent', { ospeed: 4800 }, running);
    else ledger.track(`agent ${tool}`, running);
  }

  const actions = {
    write: ({ size }) => ledger.send('write', size, (bytes) => person().write(bytes, cancel)),
    file: ({ size }) => ledger.send('file', size, (bytes) => person().sendFile(fileOf(bytes), cancel)),
    transfer: () =>
      ledger.send('transfer', 128, (bytes) =>
        sendFiles(session, [fileOf(bytes)], { protocol: 'xmodem-checksum', signal: cancel.signal }),
      ),
    pulse: () => ledger.track('pulse', person().pulseLines(['dtr'], 5)),
    hangUp: () => ledger.track('hang up', person().hangUp(5)),
    break: () => ledger.track('break', person().sendBreak(5, { signal: cancel.signal })),
    lines: ({ dtr }) => ledger.set('lines', { dtr }, person().setLines({ dtr })),
    attributes({ change, when }) {
      const applying = person().setAttributes('port', { ...change }, { when, signal: cancel.signal });
      ledger.set(when, change, applying, { keepsOrder: true });
    },
    edit({ baudRate, dtr, icrnl }) {
      Object.assign(user.board, { baudRate, dtr, port: icrnl ? 'icrnl' : '' });
      const applying = window.board.assembly.applyProfile(resolveProfile(user.board, undefined, 'board'));
      ledger.set('edit', { ospeed: baudRate, cstopb: false, icrnl, dtr }, applying);
    },
    release({ holder }) {
      // A run that the user has overridden must end before it can begin again.
      if (holder > 0 && !holders.has(holder)) window.uploads.end(holder);
      holders.add(holder);
      ledger.track('release', holder === 0 ? person().release() : window.uploads.begin(holder, HOLDERS[holder]!));
    },
    resume({ holder }) {
      if (holder === 0) holders.clear();
      else holders.delete(holder);
      if (holder === 0) ledger.track('resume', person().resume());
      else window.uploads.end(holder);
    },
    /** Chance alone seldom has one task end while another runs. */
    twoTasks() {
      for (const holder of [1, 2]) actions.release({ holder });
      actions.resume({ holder: 1 });
    },
    unplug: () => board.unplug(),
    plug: () => board.plug(),
    /** Without it, most of a run would find the port away. */
    async recover() {
      board.plug();
      if (isClosing) return;
      if (holders.size > 0) actions.resume({ holder: 0 });
      await until(
        () => `the connection:\n${pane.text}`,
        () => session.state === 'connected' && board.far!.isLocked(),
      );
    },
    reading: ({ isReading }) => (board.isReading = isReading),
    cancel({ how }) {
      if (how === 'sending') ledger.track('cancel', person().cancelSending());
      if (how === 'wait' || how === 'force') session.waits.all[0]?.[how === 'wait' ? 'cancel' : 'force']();
      if (how !== 'signal') return;
      cancel.abort();
      cancel = new AbortController();
    },
    close() {
      isClosing = true;
      ledger.track('close', session.close());
    },
    talk() {
      // XMODEM would rightly take it for the receiver's complaint.
      if (!session.isExclusive) board.talk();
      neighbour.talk();
      window.board.witness.readOn();
    },
    async flasher() {
      flasher ??= await dialShare(window.board.assembly);
      flasher?.socket.write(Buffer.concat([Buffer.from(speed(19200)), Buffer.from('c')]));
    },
    flasherLeaves() {
      flasher?.socket.end();
      flasher = undefined;
    },
    macro: ({ macro }) => ledger.track(`macro ${macro}`, boardMacros().run(macro)),
    stopMacros: () => boardMacros().stopAll(),
    agent,
    async reload() {
      if (isClosing) return;
      await checkNeighbour();
      ledger.doubtWhatIsUnsettled();
      const wasSettled = ledger.unsettled.length === 0;
      const wasReleased = session.state === 'released' && holders.size > 0;
      await window.close();
      actions.flasherLeaves();
      holders.clear();
      window = await openWindow(host, endpoint, watchBoard);
      windows.push(window);
      ({ session } = window.board.assembly);
      watcher = await dialShare(window.neighbour.assembly);
      await until('the session to come back', () => !session.owner || session.state === 'released');
      if (session.state === 'released') holders.add(0);
      if (wasSettled && wasReleased) expect(session.state, 'after a reload').toBe('released');
      seen.reloads++;
    },
  };

  const settle = () =>
    until(
      () => `${ledger.unsettled.join(', ')} to settle, in the state ${session.state}:\n${pane.text}`,
      () => ledger.unsettled.length === 0,
    );

  async function checkNeighbour() {
    const { assembly, witness } = window.neighbour;
    await assembly.session.catchUp();
    const events = witness.present.flatMap((entry) => {
      if (entry.kind === 'boundary') return entry.cause;
      if (entry.kind === 'change') return entry.port ?? (entry.lines ? 'lines' : []);
      return entry.kind === 'data' && entry.sender && entry.sender !== 'reflex' ? entry.sender : [];
    });
    expect(
      events.filter((event) => event !== '38400 8N1'),
      'the neighbour',
    ).toEqual(['connected']);
    expect([assembly.session.owner, neighbour.far!.isLocked()]).toEqual([undefined, true]);
    // The watcher can have connected after the first lines.
    await until('the watcher', () => witness.output.endsWith(watcher!.heard));
  }

  async function checkAtRest() {
    board.isReading = true;
    actions.flasherLeaves();
    actions.stopMacros();
    await settle();
    if (isClosing) return;
    if (holders.size > 0) expect([session.state, board.far?.isLocked() ?? false]).toEqual(['released', false]);
    await actions.recover();
    await settle();
    let has = {};
    const isAsWanted = () => {
      const flags = board.far!.flags();
      has = {
        ospeed: Number(flags[1]),
        cstopb: flags.includes('cstopb'),
        icrnl: flags.includes('icrnl'),
        dtr: wire.dtr,
      };
      const isIdle = !session.owner && session.waits.all.length === 0 && session.queuedBytes === 0;
      return isIdle && Object.entries(has).every(([field, value]) => ledger.allowed(field).includes(value));
    };
    await until(() => `the wanted settings, and not ${JSON.stringify(has)}:\n${pane.text}`, isAsWanted);
    expect([wire.rts, wire.isBreaking]).toEqual([true, false]);
  }

  async function checkReaders() {
    const logOf = ({ path }: Board) => readFileSync(`${path}.log`);
    for (const one of windows) for (const { witness } of [one.board, one.neighbour]) witness.check();
    expect(logOf(board), 'the raw log').toEqual(Buffer.concat(windows.map((one) => one.board.witness.wire)));
    const said = windows.flatMap((one) => pingsIn(one.neighbour.witness.output));
    expect(pingsIn(String(logOf(neighbour))), 'the text log').toEqual(said);
    const output = window.toolbox.outputOf(window.board.assembly);
    await output.settle();
    expect(pingsIn(output.read(0).text), 'the agent').toEqual(pingsIn(window.board.witness.output));
  }

  async function finish() {
    await checkAtRest();
    await session.close();
    await checkNeighbour();
    await window.close();
    expect([session.state, board.far?.isLocked() ?? false]).toEqual(['closed', false]);
    expect(violations, 'nobody disturbs the owner').toEqual([]);
    expect(wire.history).not.toContain('bytes on a dead line');
    const told = windows.flatMap(({ messages }) => messages);
    expect([...ledger.errors, ...told].filter((error) => !REASONS.test(error))).toEqual([]);
    await checkReaders();
    return { ...seen, delivered: ledger.checkHeard(board.heard) };
  }

  async function dispose() {
    await window.close();
    for (const client of [flasher, watcher]) client?.socket.destroy();
    for (const one of [board, neighbour]) one.dispose();
  }
  return { actions, finish, dispose };
}
