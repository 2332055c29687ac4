import { randomBytes } from 'node:crypto';
import { errorMessage, wireMilliseconds } from '../../../ports';
import type { Lease } from '../../../session';
import { exchange, gather, SETTLE_MS } from './exchange';
import type { FarSide, Finding } from './findings';
import { attempt } from './settings';

const LISTEN_MS = 400;
const TIMED = { milliseconds: 400, mostBytes: 64 * 1024 };
const BREAK = { milliseconds: 100, waitMs: 400 };
const MOST_LISTED = 8;
const ERASE_LINE = '\x15';

const randomWord = () => randomBytes(6).toString('hex');

/** The far side has shown itself to be a device, so nothing that was measured says anything about the port. */
export class NoWire extends Error {}

export async function isDeviceTalking(lease: Lease): Promise<boolean> {
  // What was waiting in the driver, or a glitch from opening, is not talk.
  await lease.pause(SETTLE_MS);
  await lease.input.discard();
  return !(await lease.input.staysQuiet(LISTEN_MS));
}

/**
 * A console echoes letters as a wire does, but not the key that erases them, or Enter. In that order it is never
 * given a line to run.
 */
export async function findFarSide(lease: Lease): Promise<FarSide> {
  await lease.pause(SETTLE_MS);
  for (const [index, text] of [randomWord(), ERASE_LINE, '\r\n'].entries()) {
    const probe = Buffer.from(text);
    const { heard, drainMs } = await exchange(lease, probe);
    if (heard.equals(probe)) continue;
    if (heard.length > 0 || index > 0) return 'device';
    return drainMs === undefined ? 'held' : 'silence';
  }
  return 'wire';
}

/** A wire works at any speed, and a device that repeats bytes only at its own. */
export async function answersAtAnotherSpeed(lease: Lease): Promise<boolean> {
  await attempt(lease, { ospeed: lease.attributes.ospeed === 9600 ? 38400 : 9600, ispeed: 0 });
  const probe = Buffer.from(randomWord());
  return (await exchange(lease, probe)).heard.equals(probe);
}

async function overWire(lease: Lease, bytes: Buffer) {
  const result = await exchange(lease, bytes);
  // A wire cannot add bytes.
  if (result.heard.length > bytes.length) throw new NoWire();
  return result;
}

export async function checkAllBytes(lease: Lease): Promise<Finding> {
  const subject = 'Every byte';
  const all = Buffer.from(Array.from({ length: 256 }, (_, value) => value));
  const { heard } = await overWire(lease, all);
  if (heard.equals(all)) return { subject, outcome: 'ok', text: 'All 256 byte values came back unchanged.' };
  const missing = [...all].filter((value) => !heard.includes(value));
  const listed = missing.slice(0, MOST_LISTED).map((value) => value.toString(16).toUpperCase().padStart(2, '0'));
  const damage =
    missing.length === 0
      ? 'The bytes came back in another order.'
      : `${missing.length} of the 256 byte values were ${heard.length < all.length ? 'lost' : 'changed'} (in hex: ${listed.join(' ')}${missing.length > MOST_LISTED ? ' and more' : ''}).`;
  const advice = 'Binary data will not pass this port whole. Check the wire, then try another cable or driver.';
  return { subject, outcome: 'problem', text: `${damage} ${advice}` };
}

export async function checkTiming(lease: Lease): Promise<Finding> {
  const subject = 'Timing';
  if (lease.unable.fields.ospeed) return { subject, outcome: 'unavailable', text: lease.unable.fields.ospeed };
  const count = Math.min(Math.ceil(TIMED.milliseconds / wireMilliseconds(1, lease.attributes)), TIMED.mostBytes);
  const { heard, drainMs, returnMs } = await overWire(lease, Buffer.alloc(count, 'U'));
  if (drainMs === undefined)
    return { subject, outcome: 'problem', text: `The driver did not finish sending ${count} bytes.` };
  const intact = heard.filter((byte) => byte === 'U'.charCodeAt(0)).length;
  if (intact < count) {
    const text = `Only ${intact} of ${count} bytes sent in one burst came back whole. Try a lower speed, or flow control.`;
    return { subject, outcome: 'problem', text };
  }
  const expectedMs = wireMilliseconds(count, lease.attributes);
  const [expected, drained, returned] = [expectedMs, drainMs, returnMs].map((time) => `${Math.round(time)} ms`);
  const figures = `${count} bytes should take ${expected}. The driver reported them sent after ${drained}, and they were back after ${returned}.`;
  const oddity = describeTiming(expectedMs, drainMs, returnMs);
  return { subject, outcome: oddity ? 'note' : 'ok', text: oddity ? `${figures} ${oddity}` : figures };
}

/** The margins are wide, and none of this is a fault: a busy machine is late too. */
export function describeTiming(expectedMs: number, drainMs: number, returnMs: number): string | undefined {
  if (returnMs < 0.8 * expectedMs)
    return 'That is faster than the speed allows. It is normal where there is no real serial line, as on a pseudoterminal or a board with built-in USB.';
  if (drainMs < 0.8 * expectedMs)
    return 'The driver reports too early, so a change of speed or a break right after sending can cut off the last bytes.';
  if (Math.max(drainMs, returnMs) > 1.25 * expectedMs + SETTLE_MS)
    return 'That is slower than the speed allows. The computer may be busy, or the port may leave gaps between bytes.';
  return undefined;
}

/** A received break is counted by the driver, or arrives as a zero byte. */
export async function checkBreak(lease: Lease): Promise<Finding> {
  const subject = 'Break';
  if (lease.unable.break) return { subject, outcome: 'unavailable', text: lease.unable.break };
  const counted = async () => (lease.unable.errorCounts ? 0 : (await lease.getErrorCounts()).break);
  const before = await counted();
  await lease.input.discard();
  try {
    await lease.setBreak(true);
    await lease.pause(BREAK.milliseconds);
    await lease.setBreak(false);
  } catch (error) {
    lease.signal.throwIfAborted();
    return { subject, outcome: 'note', text: `The driver did not send one. ${errorMessage(error)}` };
  }
  const heard = await gather(lease, 1, BREAK.waitMs);
  const what = 'A break (the line held low for a moment) was sent';
  if (heard.includes(0) || (await counted()) > before)
    return { subject, outcome: 'ok', text: `${what}, and came back.` };
  const text = `${what}, and did not come back. Some adapters cannot send or notice one, and a device that repeats bytes does not repeat it.`;
  return { subject, outcome: 'note', text };
}
