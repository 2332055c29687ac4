import { wireMilliseconds } from '../../../ports';
import { unlessAborted, type Lease } from '../../../session';

/** On top of the time on the wire: for USB, a network, or a busy machine. */
const PATIENCE_MS = 1500;
/** Longer than a USB adapter keeps what it has received, which is usually 16 ms. */
export const SETTLE_MS = 100;

export interface Exchange {
  /** All that came back, which may be less or more than was sent. */
  readonly heard: Buffer;
  /** From the write until the driver said that all had left. Undefined if it never did. */
  readonly drainMs: number | undefined;
  /** From the write until as much had come back. */
  readonly returnMs: number;
}

/** Sends, and gathers what comes back. It ends in time whether output is held or input never stops. */
export async function exchange(lease: Lease, bytes: Uint8Array): Promise<Exchange> {
  await lease.input.discard();
  const limitMs = PATIENCE_MS + 4 * wireMilliseconds(bytes.length, lease.attributes);
  const started = performance.now();
  const elapsed = () => performance.now() - started;
  const [drainMs, [answer, returnMs]] = await Promise.all([
    send(lease, bytes, limitMs).then((hasLeft) => (hasLeft ? elapsed() : undefined)),
    gather(lease, bytes.length, limitMs).then((answer) => [answer, elapsed()] as const),
  ]);
  await lease.pause(SETTLE_MS);
  return { heard: Buffer.concat([answer, lease.input.take()]), drainMs, returnMs };
}

/** Resolves to whether it left in time. If not, it is taken back. */
async function send(lease: Lease, bytes: Uint8Array, limitMs: number): Promise<boolean> {
  const overdue = AbortSignal.timeout(Math.ceil(limitMs));
  const sending = lease.write(bytes).then(() => lease.drain());
  try {
    // The grace is for a stalled host, whose timers run before it has had another look at the driver.
    await unlessAborted(sending, overdue, 2 * SETTLE_MS);
    return true;
  } catch (error) {
    if (error !== overdue.reason) throw error;
    await lease.discardOutput();
    return false;
  }
}

/** At least `count` bytes, or those that came in time. */
export async function gather(lease: Lease, count: number, limitMs: number): Promise<Buffer> {
  const deadline = performance.now() + limitMs;
  const pieces: Buffer[] = [];
  for (let length = 0, isLastLook = false; length < count && !isLastLook;) {
    isLastLook = performance.now() >= deadline;
    const piece = Buffer.concat([
      await lease.input.read(1, Math.max(deadline - performance.now(), 1)),
      lease.input.take(),
    ]);
    pieces.push(piece);
    length += piece.length;
  }
  return Buffer.concat(pieces);
}
