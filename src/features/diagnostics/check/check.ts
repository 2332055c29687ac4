import { errorMessage, journal, type Endpoint } from '../../../ports';
import { onAbort, pause, TtySession, withAdvice, type Lease, type SessionSettings } from '../../../session';
import { difference, frameChange, parseStty, summarize } from '../../../termios';
import { SETTLE_MS } from './exchange';
import type { CheckResult, Finding } from './findings';
import {
  answersAtAnotherSpeed,
  checkAllBytes,
  checkBreak,
  checkTiming,
  findFarSide,
  isDeviceTalking,
  NoWire,
} from './loopback';
import { checkModemLines } from './modem-lines';
import { verdictOf } from './report';
import { attempt, isRiskySpeed, tryFlags, tryFrames, trySpeeds } from './settings';

const STEPS = 9;
const HELD_POLL_MS = 100;
/** Below this, the test bytes would take too long. */
const SLOWEST_SPEED = 9600;
/** On top of what the lease turns off: all that could hold output, hide a break or hang up. */
const OPEN_LINE = {
  ...parseStty('clocal cread -crtscts -dsrflow -dtrflow -mdmbuf -ignbrk -ignpar -inpck -flusho -extproc'),
  ...frameChange('8N1'),
};

export interface CheckOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (done: number, total: number) => void;
}

export function refuseUncheckable({ endpoint, name, state, wantedAttributes, unable }: TtySession): void {
  if (endpoint.kind !== 'device') {
    const what = endpoint.kind === 'program' ? 'a program' : 'a virtual port';
    throw new Error(`${name} is ${what}, so it has no driver or wire to check. Choose a serial port.`);
  }
  if (state !== 'connected') throw new Error(`${name} is ${state}. Only a session that is connected can be checked.`);
  if (wantedAttributes.ospeed === 0 && !unable?.fields.ospeed)
    throw new Error(`${name} is hung up, at speed 0. Give it a speed, then check it.`);
}

/** Has the port to itself, and leaves it as it was however it ends. */
export async function checkSession(session: TtySession, { signal, progress }: CheckOptions = {}): Promise<CheckResult> {
  refuseUncheckable(session);
  const { address } = session;
  const [waiting, held] = [new AbortController(), new AbortController()];
  // A port that is lost fails the lease too.
  giveUpIfHeld(session, held, waiting.signal).catch(() => undefined);
  const use = async (lease: Lease) => {
    waiting.abort();
    journal.note(`${address}: check started`);
    try {
      return { address, ...(await examine(lease, progress)), writeFailure: lease.writeFailure };
    } finally {
      await letWireEmpty(lease);
    }
  };
  try {
    const result = await session.by('person').withLease('Checking the port', use, {
      signal: signal ? AbortSignal.any([signal, held.signal]) : held.signal,
    });
    journal.note(`${address}: check ended. ${verdictOf(result).headline}`);
    return result;
  } catch (error) {
    journal.note(`${address}: check stopped. ${errorMessage(error)}`);
    throw error;
  } finally {
    waiting.abort();
  }
}

/** Opens the port for the check alone, in a session that nobody sees. */
export async function checkClosedPort(
  endpoint: Endpoint,
  settings: SessionSettings,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const session = new TtySession(endpoint, { ...settings, reconnect: false, wait: false });
  // Only a close ends an opening, which can take seconds on a network.
  const stopWatching = onAbort(options.signal, () => void session.close());
  try {
    (await session.prepare().finally(stopWatching))();
    options.signal?.throwIfAborted();
    return await checkSession(session, options);
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await restoreNetworkPort(session);
    await session.close();
    session.pane.dispose();
  }
}

/** A local port's close does this. A server keeps what it was last told. */
async function restoreNetworkPort(session: TtySession): Promise<void> {
  const { endpoint, found, wantedAttributes, state } = session;
  if (endpoint.driver || !found || state !== 'connected') return;
  await session
    .by('person')
    .setAttributes('port', difference(wantedAttributes, found))
    .catch(() => undefined);
}

/** The lease waits for earlier output. That is the user's, so it is neither discarded nor waited for without end. */
async function giveUpIfHeld(session: TtySession, held: AbortController, waiting: AbortSignal): Promise<void> {
  for (;;) {
    await pause(HELD_POLL_MS, waiting);
    const { sendingHeld, unsentBytes } = await session.status();
    if (waiting.aborted || !sendingHeld || unsentBytes === 0) continue;
    const problem = `${session.address} has output that flow control or the device holds back.`;
    return held.abort(new Error(withAdvice(problem, session.advice.cancelSending)));
  }
}

async function examine(lease: Lease, progress: CheckOptions['progress']): Promise<Omit<CheckResult, 'address'>> {
  let done = 0;
  const step = <T>(run: () => Promise<T>) => {
    progress?.(done++, STEPS);
    return run();
  };
  await prepare(lease);
  const isTalking = await step(() => isDeviceTalking(lease));
  // Before anything is sent, while a wire has nothing on it.
  const flags = await step(() => tryFlags(lease, isTalking));
  const frames = await step(() => tryFrames(lease));
  const speeds = await step(() => trySpeeds(lease));
  const testedAt = lease.unable.fields.ospeed ? undefined : summarize(lease.attributes);
  const settings = { speeds, frames, flags, testedAt, isUnconfirmed: lease.isUnconfirmed };

  const farSide = isTalking ? 'device' : await step(() => findFarSide(lease));
  if (farSide !== 'wire') return { ...settings, farSide, wire: [] };
  try {
    const wire: Finding[] = [
      await step(() => checkAllBytes(lease)),
      await step(() => checkTiming(lease)),
      await step(() => checkBreak(lease)),
      ...(await step(() => checkModemLines(lease))),
    ];
    const blamesPort = wire.some(({ outcome }) => outcome === 'problem');
    if (blamesPort && !(await answersAtAnotherSpeed(lease))) throw new NoWire();
    return { ...settings, farSide, wire };
  } catch (error) {
    if (error instanceof NoWire) return { ...settings, farSide: 'device', wire: [] };
    throw error;
  }
}

async function prepare(lease: Lease): Promise<void> {
  // A driver may move RTS when flow control is switched.
  const lines = lease.unable.lines ? undefined : await lease.getLines().catch(() => undefined);
  if (lines) lease.restLinesAt(lines);
  await attempt(lease, OPEN_LINE);
  // Otherwise the session's own speed, which is the one that the user cares about.
  const { ospeed } = lease.attributes;
  await attempt(lease, { ospeed: ospeed < SLOWEST_SPEED || isRiskySpeed(ospeed) ? SLOWEST_SPEED : ospeed, ispeed: 0 });
}

/** After a cancel too. A test byte that came back later would show in the pane, and under `echo` go round for ever. */
async function letWireEmpty(lease: Lease): Promise<void> {
  await lease.discardOutput().catch(() => undefined);
  await pause(2 * SETTLE_MS);
  await lease.input.discard();
  // A port that was lost meanwhile has refused everything, which is no finding.
  lease.signal.throwIfAborted();
}
